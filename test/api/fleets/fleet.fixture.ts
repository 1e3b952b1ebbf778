import { Client, eventually, shared, succeeded, testConnections, uniqueName } from '../../support/index.ts';
import type { Terrace, TestTenant } from '../../support/index.ts';

export const item = (fields = '') => `model Item {\n  id Int @id\n  ${fields}\n}`;
export const ALL_RISKS = ['slow', 'breaking', 'destructive'];

/** A fleet on its first version. The members' slugs sort in the order of `modes`. */
export async function createFleet(source: string, modes: ('schema' | 'database')[], terrace: Terrace = shared) {
  const name = uniqueName();
  await succeeded(terrace.operator.post('/fleets', { name }));
  const api = new Client(`${terrace.operator.url}/fleets/${name}`, terrace.operatorToken);
  const rollOut = async (next: string, options = {}) =>
    (await api.post('/rollouts?wait=true', { source: next, ...options })).body;
  const steer = async (verb: string, body = {}) => (await api.post(`/rollouts/latest/${verb}?wait=true`, body)).body;
  const states = async () => (await api.get('/rollouts/latest/tenants')).body.items.map(({ status }) => status);
  const add = (place: number, mode: 'schema' | 'database' = 'schema') =>
    terrace.createTenant({ slug: `${name}-${place}`, mode, fleet: name });
  await rollOut(source);
  const members = await Promise.all(modes.map((mode, place) => add(place, mode)));
  const reaches = (...expected: string[]) => eventually(async () => expect(await states()).toEqual(expected));
  return { name, api, members, rollOut, steer, states, reaches, add };
}

/** A deploy that changes the tenant's items waits for as long as `work` lasts. Requests do not. */
export function holdingUp<Result>(tenant: TestTenant, work: () => Promise<Result>) {
  return testConnections()
    .database(tenant.databaseUrl)
    .transaction(async (transaction) => {
      await transaction.query({ text: `LOCK TABLE "${tenant.namespace}"."Item" IN SHARE UPDATE EXCLUSIVE MODE` });
      return work();
    });
}

export const itemsOf = async ({ service }: TestTenant) => (await service.get('/api/item')).body.items;
export const put = ({ service }: TestTenant, ...items: object[]) => succeeded(service.post('/api/item', items));

import { createTenant, operator } from '../../support/index.ts';
import { createFleet, item } from '../fleets/fleet.fixture.ts';

test('of two deploys that were planned against one version, only the first is made', async () => {
  const tenant = await createTenant({ schema: item() });
  const answers = await Promise.all(
    ['one Int?', 'other Int?'].map((field) => tenant.deploy(item(field), { expectedVersion: 1 })),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 412]);
  expect(answers.find(({ status }) => status === 412)?.body).toMatchObject({ code: 'stale_version', version: 2 });

  const rollBack = (expectedVersion: number) =>
    tenant.admin.post('/rollback?wait=true', { version: 1, allow: ['destructive'], expectedVersion });
  expect((await rollBack(1)).status).toBe(412);
  expect((await rollBack(2)).body).toMatchObject({ version: 3, status: 'succeeded' });

  const [last] = (await operator.get(`/operations?tenant=${tenant.slug}`)).body.items;
  expect(last).toMatchObject({ kind: 'rollback', tenant: tenant.slug, fleet: null });
});

test('a rollout is refused when the fleet has moved on', async () => {
  const { name, rollOut } = await createFleet(item(), []);
  expect(await rollOut(item('one Int?'), { expectedVersion: 0 })).toMatchObject({ code: 'stale_version', version: 1 });
  const { id, version } = await rollOut(item('one Int?'), { expectedVersion: 1 });
  expect(version).toBe(2);
  expect((await operator.get(`/operations/${id}`)).body).toMatchObject({ tenant: null, fleet: name });
});

import { createTenant, operator, signUp, uniqueName } from '../../support/index.ts';
import { createFleet, item, itemsOf, put } from './fleet.fixture.ts';

let fleet: Awaited<ReturnType<typeof createFleet>>;

beforeAll(async () => {
  fleet = await createFleet(item('name String?'), ['schema']);
});

test("a new member starts on the fleet's version, and takes no deploy of its own", async () => {
  const [member] = fleet.members;
  expect((await member.admin.get('')).body).toMatchObject({ fleet: fleet.name, fleetVersion: 1, version: 1 });
  expect(await itemsOf(member)).toEqual([]);
  expect((await member.deploy(item())).body).toMatchObject({ code: 'invalid_state', fleet: fleet.name });
  expect((await member.admin.post('/rollback', { version: 1 })).body).toMatchObject({ code: 'invalid_state' });
  expect((await member.deploy(item(), { dryRun: true })).body).toMatchObject({ status: 'planned' });
  expect((await fleet.api.get('')).body).toMatchObject({ version: 1, members: 1, source: item('name String?') });
  expect((await operator.get(`/tenants?fleet=${fleet.name}`)).body.items).toMatchObject([{ slug: member.slug }]);
  expect((await fleet.api.delete('')).body).toMatchObject({ code: 'still_referenced' });
});

test('a tenant that joins is migrated if the risks are allowed, and keeps the schema when it leaves', async () => {
  const tenant = await createTenant({ schema: item('old String') });
  await put(tenant, { id: 1, old: 'a' });
  const patch = async (body) => (await tenant.admin.patch('?wait=true', body)).body;
  expect(await patch({ fleet: fleet.name })).toMatchObject({ code: 'risk_not_allowed' });
  expect((await tenant.admin.get('')).body).toMatchObject({ fleet: null, version: 1 });
  expect(await patch({ fleet: fleet.name, allow: ['destructive'] })).toMatchObject({ fleet: fleet.name, version: 2 });
  expect(await itemsOf(tenant)).toEqual([{ id: 1, name: null }]);

  const other = await createFleet(item(), []);
  expect(await patch({ fleet: other.name })).toMatchObject({ code: 'invalid_state' });
  expect((await tenant.admin.as(tenant.key).patch('', { fleet: null })).status).toBe(403);
  expect(await patch({ fleet: null })).toMatchObject({ fleet: null, fleetVersion: null, version: 2 });
  expect((await tenant.deploy(item('name String?\n  own Int?'))).body).toMatchObject({ version: 3 });
});

test('a fleet and its operations are for its owner and the operator alone', async () => {
  const [owner, stranger] = await Promise.all([signUp(), signUp()]);
  const name = uniqueName();
  expect((await owner.post('/fleets', { name })).status).toBe(201);
  expect((await stranger.post('/fleets', { name })).body).toMatchObject({ code: 'already_exists' });
  const { id } = (await owner.post(`/fleets/${name}/rollouts`, { source: item() })).body;
  expect((await owner.get(`/operations/${id}?wait=true`)).body).toMatchObject({ result: { id, status: 'succeeded' } });
  expect((await owner.get('/fleets')).body.items).toMatchObject([{ name, version: 1 }]);
  expect((await operator.get(`/fleets/${name}`)).status).toBe(200);

  expect((await stranger.get('/fleets')).body.items).toEqual([]);
  for (const path of [`/fleets/${name}`, `/fleets/${name}/rollouts/${id}/tenants`, `/operations/${id}`]) {
    expect([path, (await stranger.get(path)).status]).toEqual([path, 404]);
  }
  expect((await stranger.post(`/fleets/${name}/rollouts`, { source: item() })).status).toBe(404);
  expect((await stranger.post('/tenants', { slug: uniqueName(), fleet: name })).status).toBe(404);
  expect((await fleet.api.get(`/rollouts/${id}`)).status).toBe(404);
  expect((await fleet.api.as(fleet.members[0].key).get('')).status).toBe(403);

  expect((await owner.delete(`/fleets/${name}`)).status).toBe(204);
  expect((await stranger.post('/fleets', { name })).body).toMatchObject({ version: 0 });
  expect((await stranger.get(`/operations/${id}`)).status).toBe(404);
});

test.each([
  [{ source: 'model {' }, 'invalid_schema'],
  [{ waves: [0] }, 'validation_failed'],
  [{ waves: ['101%'] }, 'validation_failed'],
  [{ concurrency: 1000 }, 'validation_failed'],
  [{ canaries: ['nobody'] }, 'validation_failed'],
  [{ source: item() }, 'risk_not_allowed'],
])('a rollout with %j is refused, and makes no version', async (body, code) => {
  expect(await fleet.rollOut(item('name String?\n  more Int?'), body)).toMatchObject({ code });
  expect((await fleet.api.get('/rollouts')).body.items).toHaveLength(1);
});

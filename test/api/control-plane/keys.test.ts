import { createTenant, inRegistry, operator, uniqueName, type TestTenant } from '../../support/index.ts';

const schema = 'model Note {\n  id Int @id\n}';

let tenant: TestTenant;
let other: TestTenant;

beforeAll(async () => {
  [tenant, other] = await Promise.all([createTenant({ schema }), createTenant()]);
});

const create = async (body: object) => (await tenant.admin.post<{ id: string; key: string }>('/keys', body)).body;
const statuses = async (key: string) => [
  (await tenant.service.as(key).get('/api/note')).status,
  (await tenant.admin.as(key).get('')).status,
];

test('a key works as soon as it is made, is shown once, and stops as soon as it is revoked', async () => {
  expect(await statuses(tenant.key)).toEqual([200, 200]);
  const { id, key } = await create({ name: 'ci' });
  expect(await statuses(key)).toEqual([200, 200]);
  expect((await other.admin.delete(`/keys/${id}`)).status).toBe(404);
  expect((await tenant.admin.delete(`/keys/${id}`)).status).toBe(204);
  expect(await statuses(key)).toEqual([401, 401]);

  const listed = await tenant.admin.get<{ items: object[] }>('/keys');
  expect(listed.body.items[0]).toEqual({
    id,
    name: 'ci',
    prefix: key.slice(0, 10),
    createdAt: expect.any(String),
    expiresAt: null,
    revokedAt: expect.any(String),
  });
});

test('a key expires', async () => {
  expect(await create({ name: 'past', expiresAt: '2001-01-01T00:00:00Z' })).toMatchObject({
    errors: [{ field: 'expiresAt' }],
  });
  const { id, key } = await create({ name: 'short', expiresAt: '2999-01-01T01:00:00+01:00' });
  await inRegistry(`UPDATE terrace.service_keys SET expires_at = '2001-01-01' WHERE id = $1`, [id]);
  expect((await tenant.admin.as(key).get('')).body).toMatchObject({ code: 'token_expired' });
});

test('a key administers its own tenant, short of owning it, and sees no other', async () => {
  const service = operator.as(tenant.key);
  expect((await service.get('/tenants')).body).toMatchObject({ items: [{ slug: tenant.slug }] });
  expect((await service.get(`/tenants/${other.slug}`)).status).toBe(404);
  expect((await service.patch(`/tenants/${tenant.slug}`, { name: 'Mine' })).status).toBe(200);
  expect((await service.delete(`/tenants/${tenant.slug}`)).status).toBe(403);
  expect((await service.post('/tenants', { slug: uniqueName() })).status).toBe(403);
});

test('concurrent creates cannot pass the limit', async () => {
  await inRegistry(
    `INSERT INTO terrace.service_keys (id, tenant_id, name, hash, prefix)
             SELECT gen_random_uuid(), $1, 'filler', gen_random_uuid(), 'tsk_' FROM generate_series(1, 98)`,
    [other.id],
  );
  const answers = await Promise.all([1, 2, 3].map(() => other.admin.post('/keys', { name: 'last' })));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 400, 400]);
  expect(answers.find(({ status }) => status === 400)?.body).toMatchObject({ limit: { name: 'serviceKeys' } });
});

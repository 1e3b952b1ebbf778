import { createTenant, eventually, inRegistry, operator, shared, signUp, uniqueName } from '../../support/index.ts';
import type { TestAccount, TestTenant } from '../../support/index.ts';

interface Listing {
  items: { slug: string }[];
  nextCursor: string | null;
  total: number;
}

const schema = 'model Note {\n  id Int @id\n}';

const served = async (tenant: TestTenant) => (await tenant.service.get('/api/note')).status;

let owner: TestAccount;

beforeAll(async () => {
  owner = await signUp();
});

test('creating answers 202 with an operation that only those with access can poll', async () => {
  const slug = uniqueName();
  const started = await owner.post<{ id: string }>('/tenants', { slug, mode: 'schema', name: 'Shop' });
  const path = `/operations/${started.body.id}`;
  expect([started.status, started.headers.location]).toEqual([202, `/v1${path}`]);
  expect((await owner.get(`${path}?wait=true`)).body).toMatchObject({
    kind: 'provision',
    status: 'succeeded',
    result: { slug, name: 'Shop', status: 'active', tier: 'free', version: 0, url: `${shared.runtimeUrl}/t/${slug}` },
  });
  expect((await owner.get(`/operations?tenant=${slug}`)).body).toMatchObject({ items: [{ id: started.body.id }] });

  const stranger = await signUp();
  expect((await stranger.get(path)).status).toBe(404);
  expect((await stranger.get('/operations')).body).toEqual({ items: [], nextCursor: null });
  expect((await stranger.get('/tenants')).body).toEqual({ items: [], nextCursor: null });
});

test('of concurrent creates, each slug is won once', async () => {
  const bodies = ['schema', 'database'].map((mode) => ({ slug: uniqueName(), mode }));
  const answers = await Promise.all(
    [...bodies, ...bodies, ...bodies].map((body) => operator.post('/tenants?wait=true', body)),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 409, 409, 409, 409]);
  expect(answers.find(({ status }) => status === 201)?.body).toMatchObject({ tier: 'unlimited' });
});

test.each(['', 'Shop', '-shop', 'shop-', 'sh op', 'sh_op', 'sh.op', 'shöp', 'shop\n', 'www', 'xn--a', 'a'.repeat(64)])(
  'the slug %j is refused',
  async (slug) => {
    const { status, body } = await owner.post<{ errors: { field: string }[] }>('/tenants', { slug });
    expect([status, body.errors[0]?.field]).toEqual([422, 'slug']);
  },
);

test('only the operator chooses a tier or a cluster', async () => {
  const { slug, admin } = await createTenant({ owner });
  expect((await owner.post('/tenants', { slug: uniqueName(), tier: 'unlimited' })).status).toBe(403);
  expect((await owner.post('/tenants', { slug: uniqueName(), cluster: 'default' })).status).toBe(403);
  expect((await operator.post('/tenants', { slug: uniqueName(), cluster: 'nowhere' })).status).toBe(422);
  expect((await admin.patch('', { tier: 'unlimited' })).status).toBe(403);
  expect((await operator.patch(`/tenants/${slug}`, { tier: 'unlimited' })).status).toBe(200);
  expect((await admin.patch('', { name: 'Renamed' })).body).toMatchObject({ name: 'Renamed', tier: 'unlimited' });
});

test('a search is literal, and pages add up to the whole', async () => {
  const prefix = uniqueName();
  const slugs = ['a', 'a-b', 'ab'].map((end) => `${prefix}-${end}`);
  await Promise.all(
    slugs.map((slug) => owner.post('/tenants', { slug, name: slug.endsWith('ab') ? '100% Wool' : 'Silk' })),
  );
  const first = (await owner.get<Listing>(`/tenants?search=${prefix}&limit=2&count=true`)).body;
  const second = (await owner.get<Listing>(`/tenants?search=${prefix}&limit=2&cursor=${first.nextCursor}`)).body;
  expect([...first.items, ...second.items].map(({ slug }) => slug)).toEqual(slugs);
  expect([first.total, second.nextCursor]).toEqual([3, null]);
  expect((await owner.get('/tenants?search=%25%20wOOL')).body).toMatchObject({ items: [{ slug: slugs[2] }] });
  expect((await owner.get('/tenants?search=_')).body).toMatchObject({ items: [] });
  expect((await owner.get(`/tenants?cursor=${first.nextCursor}`)).body).toMatchObject({ code: 'invalid_cursor' });
});

test("a suspension is served at once, and an owner has no way around the operator's", async () => {
  const tenant = await createTenant({ owner, schema });
  const { admin, slug } = tenant;
  expect(await served(tenant)).toBe(200);
  await admin.post('/suspend');
  expect(await served(tenant)).toBe(403);
  expect((await admin.as(tenant.key).get('')).body).toMatchObject({ code: 'tenant_suspended' });
  await admin.post('/resume');
  expect(await served(tenant)).toBe(200);

  await operator.post(`/tenants/${slug}/suspend`);
  await admin.post('/suspend');
  await admin.delete('');
  expect((await admin.post('/restore')).body).toMatchObject({ status: 'suspended', suspendedBy: 'operator' });
  expect((await admin.post('/resume')).status).toBe(403);
  expect((await admin.delete('?purge=true')).status).toBe(403);
  expect((await operator.post(`/tenants/${slug}/resume`)).body).toMatchObject({ status: 'active', suspendedBy: null });
});

test('a deleted tenant can be restored until its grace period ends, and is then swept away', async () => {
  const tenant = await createTenant({ owner, schema });
  const { admin, slug, id } = tenant;
  const deleted = await admin.delete<{ purgeAt: string }>('');
  expect(Date.parse(deleted.body.purgeAt)).toBeGreaterThan(Date.now());
  expect((await admin.delete('')).body).toEqual(deleted.body);
  expect(await served(tenant)).toBe(404);
  expect((await admin.post('/keys', { name: 'late' })).status).toBe(409);
  expect((await owner.post('/tenants', { slug })).status).toBe(409);
  await admin.post('/restore');
  expect(await served(tenant)).toBe(200);

  await admin.delete('');
  await inRegistry(`UPDATE terrace.tenants SET purge_at = now() - interval '1 second' WHERE id = $1`, [id]);
  expect([404, 409]).toContain((await admin.post('/restore')).status);
  await eventually(async () => (await admin.get('')).status === 404);
  expect(await tenant.sql('SELECT FROM pg_namespace WHERE nspname = $1', [tenant.namespace])).toEqual([]);
  expect(await inRegistry(`SELECT FROM terrace.operations WHERE tenant_id = $1 AND kind = 'purge'`, [id])).toHaveLength(
    1,
  );
});

test('a purge leaves no database or login, and the old key is worthless under the same slug', async () => {
  const old = await createTenant({ owner, schema, mode: 'database' });
  expect(await served(old)).toBe(200);
  const { id } = (await old.admin.delete<{ id: string }>('?purge=true')).body;
  expect((await owner.get(`/operations/${id}?wait=true`)).body).toMatchObject({ status: 'succeeded' });
  const left = 'SELECT FROM pg_database WHERE datname = $1 UNION ALL SELECT FROM pg_roles WHERE rolname = $1';
  expect(await inRegistry(left, [new URL(old.databaseUrl).pathname.slice(1)])).toEqual([]);

  const successor = await createTenant({ slug: old.slug, schema });
  expect([await served(old), await served(successor)]).toEqual([401, 200]);
  expect((await old.admin.get('')).status).toBe(404);
});

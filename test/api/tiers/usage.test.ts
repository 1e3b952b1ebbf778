import { randomBytes, randomUUID } from 'node:crypto';
import { parse } from 'csv-parse/sync';
import { createTenant, eventually, inRegistry, onTier, operator, signUp, succeeded } from '../../support/index.ts';
import { uniqueName } from '../../support/index.ts';
import { outcome } from '../auth/auth.fixture.ts';

const schema = `
  model Note {
    id   Int    @id @default(autoincrement())
    text String
  }`;

const owner = await signUp();
const summaryOf = (tenant) => succeeded(tenant.admin.get('/usage/summary?since=2020-01-01'));

test.concurrent('an owner reads usage against the tier, and the operator still can once the tenant is purged', async () => {
  const tenant = await createTenant({ schema, owner });
  await succeeded(tenant.admin.post('/users', { email: 'someone@example.com' }));
  await succeeded(tenant.service.post('/api/note', { text: 'x'.repeat(1000) }));
  for (const path of ['/api/note', '/api/note/1', '/api/note/2']) await tenant.service.get(path);
  await succeeded(tenant.admin.patch('/settings', { maintenance: { enabled: true } }));
  await tenant.service.get('/api/note');

  const counts = { requests: 4, errors: 1, serverErrors: 0, refused: 1 };
  const { total } = await eventually(async () => {
    const summary = await summaryOf(tenant);
    expect(summary).toMatchObject({
      tier: { name: 'free', limits: { requestsPerSecond: 100 } },
      used: { storageBytes: 1032, users: 1, webhooks: 0, domains: 0 },
      total: { ...counts, storageBytes: 1032 },
    });
    return summary;
  });
  expect(total.systemBytes).toBeGreaterThan(0);
  expect(total.latencyMs.p50).toBeGreaterThan(0);
  expect(total.latencyMs.p99).toBeLessThanOrEqual(total.latencyMs.max);
  const period = { tenantId: tenant.id, slug: tenant.slug, tier: 'free', ...counts };
  expect((await tenant.admin.get('/usage?interval=month')).body.items).toMatchObject([period]);

  await succeeded(tenant.admin.delete('?purge=true&wait=true'));
  const { text } = await operator.get(`/usage/export?interval=month&tenant=${tenant.slug}`);
  expect(JSON.parse(text)).toMatchObject(period);
  const heir = await createTenant({ slug: tenant.slug, owner: await signUp() });
  expect((await summaryOf(heir)).total.requests).toBe(0);
});

test.concurrent.each([
  ['a procedure', ({ service }) => service.post('/rpc/fill', {})],
  ['a job', ({ admin }) => admin.post('/jobs', { name: 'fillLater' })],
  ['one value for many rows', ({ service }) => service.patch('/api/note?id__gt=0', { text: 'x'.repeat(1500) })],
])('what %s stores counts against the limit at once, though its request is small', async (_, write) => {
  const tenant = await createTenant();
  const functions = `export const fill = async ({ db }) => void (await db.note.create(Array(200).fill({ text: 'x'.repeat(1500) })));
    export { fill as fillLater };`;
  await succeeded(tenant.deploy(`${schema}\nmutation procedure fill\njob fillLater`, { functions }));
  await onTier(tenant, { limits: { storageBytes: 100_000 } });
  await succeeded(
    tenant.service.post(
      '/api/note',
      Array.from({ length: 200 }, () => ({ text: '' })),
    ),
  );
  // From here on, only an estimate that could pass the limit has the tenant measured within ten minutes.
  await eventually(async () => (await summaryOf(tenant)).used.storageBytes > 0);
  await succeeded(write(tenant));
  await eventually(async () => (await summaryOf(tenant)).used.storageBytes > 100_000);
});

test.concurrent.each(['schema', 'database'] as const)(
  'over its storage, a tenant in %s mode reads and deletes, until it has room',
  async (mode) => {
    const tenant = await createTenant({ schema, mode });
    const tier = await onTier(tenant, { limits: { storageBytes: 100_000 } });
    const { service } = tenant;
    const once = { 'idempotency-key': 'once' };
    const notes = [1, 2, 3, 4].map(() => ({ text: randomBytes(30_000).toString('base64') }));
    await succeeded(service.post('/api/note', notes, once));
    await eventually(async () => (await outcome(service.patch('/api/note/99', { text: '' }))) === '403 quota_exceeded');

    expect((await service.post('/api/note', { text: '' })).body).toMatchObject({
      tier,
      limit: { name: 'storageBytes', max: 100_000 },
    });
    const [remove, add] = [
      { method: 'DELETE', path: '/api/note/1' },
      { method: 'POST', path: '/api/note', body: { text: '' } },
    ];
    expect(await outcome(service.post('/batch', { operations: [remove, add] }))).toBe('403 quota_exceeded');
    expect(await outcome(service.post('/api/note', notes, once))).toBe('201');
    expect(await outcome(service.get('/api/note/1'))).toBe('200');
    await tenant.user();
    expect(await outcome(service.post('/batch', { operations: [remove] }))).toBe('200');
    expect(await outcome(service.delete('/api/note/2'))).toBe('204');
    await eventually(async () => (await outcome(service.post('/api/note', { text: '' }))) === '201');

    await succeeded(operator.patch(`/tiers/${tier}`, { limits: { storageBytes: 1000 } }));
    expect(await outcome(service.post('/api/note', { text: '' }))).toBe('403 quota_exceeded');
  },
);

test.concurrent('a large table is estimated from a sample', async () => {
  const tenant = await createTenant({ schema });
  await tenant.sql(
    `INSERT INTO "${tenant.namespace}"."Note" (text) SELECT repeat('x', 968) FROM generate_series(1, 20000)`,
  );
  await succeeded(tenant.service.delete('/api/note/1'));
  const bytes = await eventually(async () => (await summaryOf(tenant)).used.storageBytes || false);
  expect(Math.abs(bytes / 20_000_000 - 1)).toBeLessThan(0.12);
});

describe('a long history', () => {
  const slug = `=${uniqueName()}`;
  const filter = `tenant=${encodeURIComponent(slug)}`;

  beforeAll(() =>
    inRegistry(
      `INSERT INTO terrace.usage (tenant_id, hour, slug, tier, requests, row_bytes, system_bytes, file_bytes)
               SELECT id, '2090-01-01Z'::timestamptz + n * interval '1 hour', $2, 'free', 1, n, 0, 0
                 FROM unnest($1::uuid[]) id, generate_series(0, 1099) n`,
      [[randomUUID(), randomUUID()], slug],
    ),
  );

  test('is exported whole, in either format, with no formula', async () => {
    const lines = (await operator.get(`/usage/export?${filter}`)).text.trimEnd().split('\n');
    expect([lines.length, new Set(lines).size]).toEqual([2200, 2200]);
    const { text, headers } = await operator.get(`/usage/export?${filter}&format=csv&interval=month&until=2090-02-01`);
    expect(headers['content-type']).toContain('text/csv');
    const january = { slug: `'${slug}`, start: '2090-01-01T00:00:00.000Z', requests: '744', storageBytes: '743' };
    expect(parse(text, { columns: true })).toMatchObject([january, january]);
  });

  test('gives the same days in pages as at once', async () => {
    const list = (query) => succeeded(operator.get(`/usage?${filter}&interval=day&${query}`));
    const { items, total } = await list('limit=1000&count=true');
    expect([items.length, total, items[0].start]).toEqual([92, 92, '2090-02-15T00:00:00.000Z']);
    const paged = [];
    for (let cursor = ''; cursor !== null;) {
      const page = await list(`limit=40${cursor && `&cursor=${cursor}`}`);
      paged.push(...page.items);
      cursor = page.nextCursor;
    }
    expect(paged).toEqual(items);
  });

  test.each(['since=yesterday', 'until=2026-02-30', 'since=0000-01-01', 'interval=week'])(
    '%s is a 400',
    async (query) => {
      expect(await outcome(operator.get(`/usage/export?${query}`))).toBe('400 invalid_parameter');
    },
  );
});

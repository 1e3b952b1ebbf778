import { randomUUID } from 'node:crypto';
import { jest } from '@jest/globals';
import { Registry } from '#registry';
import type { Queryable } from '#sql';
import { createLogger } from '#telemetry';
import { FREE, UNLIMITED } from '#tiers';
import { carryStorageForward, claimStorage, forgetUsage, readPeriods, recordMeasurement } from '#usage';
import { reportFileBytes, sumUsage, UsageMeter, type PeriodQuery } from '#usage';
import { afterFile, createDatabase, testConnections, uniqueName } from '../../support/index.ts';

const url = await createDatabase();
await (await Registry.open(url)).close();
const registry = testConnections().database(url);
const sql = (text, ...values) => registry.query({ text, values });

afterEach(() => jest.restoreAllMocks());

function meterOn(database: Queryable = registry) {
  const meter = new UsageMeter({ registry: database, logger: createLogger('silent') });
  afterFile(() => meter.close());
  return meter;
}

const stranger = () => ({ id: randomUUID(), slug: uniqueName(), tier: FREE });

async function newTenant() {
  const tenant = stranger();
  await sql(
    `INSERT INTO terrace.tenants (id, slug, name, mode, status, tier, cluster_id, database_name, namespace, login, password)
     SELECT $1, $2, '', 'schema', 'active', 'free', id, '', '', '', '' FROM terrace.clusters`,
    tenant.id,
    tenant.slug,
  );
  return tenant;
}

const periodsOf = ({ id }, query: Partial<PeriodQuery> = {}) =>
  readPeriods(registry, { tenantId: id, interval: 'hour', order: 'ASC', limit: 100, ...query });

test('the counts of two processes add up, percentiles too', async () => {
  const tenant = await newTenant();
  const [quick, slow] = [meterOn(), meterOn()];
  for (let count = 0; count < 90; count++) quick.countRequest(tenant, count < 5 ? 404 : 200, 4);
  for (let count = 0; count < 10; count++) slow.countRequest(tenant, count < 2 ? 500 : 200, 400);
  quick.countRefusal(tenant);
  slow.countJob(tenant.id, { failed: true, ms: 30 });
  slow.countJob(tenant.id, { failed: false, ms: 12 });
  await Promise.all([quick.flush(), slow.close()]);
  expect(await sumUsage(registry, { tenantId: tenant.id })).toMatchObject({
    requests: 100,
    errors: 7,
    serverErrors: 2,
    refused: 1,
    jobs: 2,
    failedJobs: 1,
    jobMs: 42,
    latencyMs: { mean: 43.6, p50: 4.11, p95: 350, p99: 390, max: 400 },
  });
});

test('a batch is counted once, whether its request or its answer was lost', async () => {
  const tenant = await newTenant();
  let losing: 'request' | 'answer' | undefined;
  const meter = meterOn({
    async query(statement) {
      if (losing === 'request') throw new Error('lost');
      const rows = await registry.query<never>(statement);
      if (losing === 'answer') throw new Error('lost');
      return rows;
    },
  });
  for (losing of ['request', 'answer', 'answer', undefined] as const) {
    meter.countRequest(tenant, 200, 1);
    meter.wrote(tenant.id);
    await meter.flush();
  }
  expect(await sumUsage(registry, { tenantId: tenant.id })).toMatchObject({ requests: 4 });
  expect(await sql('SELECT written_bytes FROM terrace.storage WHERE tenant_id = $1', tenant.id)).toEqual([
    { written_bytes: '4096' },
  ]);
});

test('a batch that can never be saved does not hold up the next', async () => {
  const tenant = await newTenant();
  const meter = meterOn();
  meter.countJob(tenant.id, { failed: false, ms: NaN });
  await meter.flush();
  meter.countRequest(tenant, 200, 1);
  await meter.flush();
  expect(await sumUsage(registry, { tenantId: tenant.id })).toMatchObject({ jobs: 0, requests: 1 });
});

test('a request belongs to the hour that it came in, and days and months are those of UTC', async () => {
  const tenant = await newTenant();
  const meter = meterOn();
  const times = ['2090-01-31T22:59:59.999Z', '2090-01-31T23:00:00Z', '2090-01-31T23:59:59Z', '2090-02-01T00:00:00Z'];
  for (const time of times) {
    jest.spyOn(Date, 'now').mockReturnValue(Date.parse(time));
    meter.countRequest(tenant, 200, 1);
  }
  jest.restoreAllMocks();
  await meter.flush();
  const counts = async (query) => (await periodsOf(tenant, query)).map(({ start, requests }) => [start, requests]);
  expect(await counts({})).toEqual([
    ['2090-01-31T22:00:00.000Z', 1],
    ['2090-01-31T23:00:00.000Z', 2],
    ['2090-02-01T00:00:00.000Z', 1],
  ]);
  const [january, february] = [
    ['2090-01-01T00:00:00.000Z', 3],
    ['2090-02-01T00:00:00.000Z', 1],
  ];
  const after = ([start]) => ({ interval: 'month', after: { tenantId: tenant.id, start } });
  expect(await counts({ interval: 'month' })).toEqual([january, february]);
  expect(await counts(after(january))).toEqual([february]);
  expect(await counts({ ...after(february), order: 'DESC' })).toEqual([january]);
  expect(await counts({ interval: 'day', since: times[1], until: times[3] })).toEqual([
    ['2090-01-31T00:00:00.000Z', 2],
  ]);
});

test('thousands of tenants take a few statements, and those that are gone keep their names', async () => {
  const query = jest.fn((statement) => registry.query<never>(statement));
  const meter = meterOn({ query });
  const tenants = Array.from({ length: 2500 }, stranger);
  for (const tenant of tenants) meter.countRequest(tenant, 200, 1);
  for (const { id } of tenants) meter.wrote(id);
  await meter.flush();
  await meter.flush();
  expect(query.mock.calls.length).toBeLessThanOrEqual(6);
  const last = tenants.at(-1)!;
  expect(await periodsOf(last, { interval: 'month' })).toMatchObject([{ slug: last.slug, tier: 'free', requests: 1 }]);
});

test('storage is measured after a write and not while idle, and soon again only close to the limit', async () => {
  const [tenant, idle] = [await newTenant(), await newTenant()];
  const meter = meterOn();
  const claim = async () => {
    await meter.flush();
    const claims = await claimStorage(registry, [FREE, UNLIMITED], 100);
    expect(claims.map(({ tenantId }) => tenantId)).not.toContain(idle.id);
    return claims.find(({ tenantId }) => tenantId === tenant.id);
  };
  const found = { rowBytes: 5000, systemBytes: 0, isOverLimit: false, restMs: 0 };
  meter.countRequest(idle, 200, 1);
  meter.wrote(tenant.id);
  const claimed = (await claim())!;
  expect(await claim()).toBeUndefined();
  await recordMeasurement(registry, claimed, found);
  expect(await claim()).toBeUndefined();
  meter.wrote(tenant.id, 1000);
  expect(await claim()).toBeUndefined();
  meter.wrote(tenant.id, FREE.limits.storageBytes!);
  expect(await claim()).toBeDefined();
});

test("an hour keeps its peak of storage, and an idle tenant's is carried into each day", async () => {
  const tenant = await newTenant();
  await reportFileBytes(registry, tenant.id, 900);
  await reportFileBytes(registry, tenant.id, 400);
  expect(await sumUsage(registry, { tenantId: tenant.id })).toMatchObject({ fileBytes: 900 });
  await sql(`UPDATE terrace.usage SET hour = hour - interval '48 hours' WHERE tenant_id = $1`, tenant.id);
  await carryStorageForward(registry);
  await carryStorageForward(registry);
  expect((await periodsOf(tenant)).at(-1)).toMatchObject({ fileBytes: 400, requests: 0, latencyMs: { p50: null } });

  await forgetUsage(registry, 3);
  expect(await sumUsage(registry, { tenantId: tenant.id })).toMatchObject({ fileBytes: 900 });
  await forgetUsage(registry, 1);
  expect(await sumUsage(registry, { tenantId: tenant.id })).toMatchObject({ fileBytes: 400 });
});

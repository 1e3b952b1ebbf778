import { loadConfig } from '#config';
import { startControlPlane } from '#control-plane';
import { Host } from '#host';
import { OLDEST_FORMAT, SYSTEM_FORMAT, UPGRADES } from '#system-tables';
import { afterFile, createDatabase, eventually, startTerrace, testConnections } from '../../support/index.ts';

const NEXT = SYSTEM_FORMAT + 1;
const LAST = SYSTEM_FORMAT + 2;
const upgrades = [
  { format: NEXT, statements: (namespace) => [`CREATE TABLE "${namespace}"._terrace_first (id integer)`] },
  { format: LAST, statements: (namespace) => [`ALTER TABLE "${namespace}"._terrace_first ADD second text`] },
];

test('there is an upgrade to every format after the first', () => {
  expect([1, ...UPGRADES.map(({ format }) => format)]).toEqual(
    Array.from({ length: SYSTEM_FORMAT }, (_, at) => at + 1),
  );
  expect(OLDEST_FORMAT).toBeLessThanOrEqual(SYSTEM_FORMAT);
});

test('a newer control plane upgrades every tenant by waves, once the runtimes can serve the format', async () => {
  const older = await startTerrace('control-plane', { DATABASE_URL: await createDatabase() });
  const { env, terrace } = older;
  const { operator } = terrace;
  const tenants = await Promise.all(
    (['schema', 'database', 'schema'] as const).map((mode, place) => terrace.createTenant({ slug: `t${place}`, mode })),
  );
  const formats = () =>
    Promise.all(
      tenants.map(async (tenant) => (await tenant.sql(`TABLE "${tenant.namespace}"._terrace_state`))[0].format),
    );
  await tenants[1].sql(`CREATE TABLE "${tenants[1].namespace}"._terrace_first (in_the_way integer)`);
  await older.stop();

  const host = new Host(loadConfig({ ...env, TERRACE_LOG_LEVEL: 'silent' }));
  afterFile(() => host.close());
  const newer = await startControlPlane(host, { upgrades });
  afterFile(() => newer.close());
  await eventually(async () =>
    expect((await operator.get('/upgrades/latest')).body).toMatchObject({ status: 'failed', version: LAST, failed: 1 }),
  );
  expect(await formats()).toEqual([LAST, SYSTEM_FORMAT, SYSTEM_FORMAT]);

  const runtime = await startTerrace('runtime', env);
  expect((await tenants[0].service.get('/openapi.json')).body.detail).toMatch(/Upgrade this runtime/);
  expect((await tenants[2].service.get('/openapi.json')).status).toBe(200);
  await eventually(async () => (await host.registry.query({ text: 'SELECT FROM terrace.runtimes' })).length > 0);
  expect((await operator.post('/upgrades', {})).body.detail).toMatch(/cannot serve format/);
  expect((await operator.post('/upgrades/latest/retry', {})).body.detail).toMatch(/cannot serve format/);
  await runtime.stop();

  await tenants[1].sql(`DROP TABLE "${tenants[1].namespace}"._terrace_first`);
  expect((await operator.post('/upgrades/latest/retry?wait=true', {})).body).toMatchObject({ succeeded: 3 });
  expect(await formats()).toEqual([LAST, LAST, LAST]);

  // As after a crash between a tenant's upgrade and the record of it.
  await testConnections()
    .database(env.DATABASE_URL!)
    .query({ text: `UPDATE terrace.tenants SET format = 1 WHERE slug = 't0'` });
  expect((await operator.post('/upgrades?wait=true', {})).body).toMatchObject({ status: 'succeeded', total: 1 });
}, 300_000);

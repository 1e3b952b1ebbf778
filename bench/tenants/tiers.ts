// What limits and metering cost, and how closely two runtimes keep to one rate. It needs `redis-server`.
//
// Reads by id alternate between an unlimited tenant and one whose limits are out of reach. Then both runtimes are
// flooded for a tenant on `free`, once its burst is spent. Last, one meter saves a request of each of 10,000 tenants.
import { randomUUID } from 'node:crypto';
import { createLogger } from '#telemetry';
import { FREE } from '#tiers';
import { UsageMeter } from '#usage';
import { onTier, startRedis, succeeded, testConnections, type TestTenant } from '../../test/support/index.ts';
import { install, type Installation } from '../harness/installation.ts';
import { alternate, CONNECTIONS, runLoad, type Load } from '../harness/load.ts';
import type { Scenario } from '../harness/scenario.ts';
import { median, medianRatio } from '../harness/statistics.ts';

const TENANTS = 10_000;
const SLICE_MS = 1000;
const BURST_MS = 3000;
const SCHEMA = `
model Note {
  id Int @id

  @@allow("read", true)
}`;

export const tiers: Scenario = async ({ quick }) => {
  const installation = await install(undefined, { REDIS_URL: (await startRedis()).url });
  const { terrace, runtime } = installation;
  const open = async (slug: string): Promise<TestTenant> => {
    const tenant = await terrace.createTenant({ slug, schema: SCHEMA });
    await succeeded(tenant.service.post('/api/note', { id: 1 }));
    return tenant;
  };
  const [unlimited, limited] = [await open('unbounded'), await open('bounded')];
  await onTier(limited, { limits: { requestsPerSecond: 1_000_000, concurrentRequests: 1000 } }, terrace.operator);
  const loads = [unlimited, limited].map((tenant) => reads(runtime.port, tenant, (status) => status === 200));
  await alternate(loads, 2, SLICE_MS);
  const rates = (await alternate(loads, quick ? 6 : 15, SLICE_MS)).map((each) =>
    each.map(({ perSecond }) => perSecond),
  );

  await succeeded(terrace.operator.patch(`/tenants/${limited.slug}`, { tier: FREE.name }));
  const ports = [runtime.port, (await installation.startRuntime()).port];
  const passed = await flood(ports, limited, (quick ? 10 : 30) * SLICE_MS);

  return {
    findings: [
      {
        what: 'Limited against unlimited',
        value: medianRatio(rates[1] ?? [], rates[0] ?? []),
        unit: 'x',
        atLeast: 0.95,
      },
      { what: 'Let in by two flooded runtimes, of 100', value: passed, unit: 'requests/s' },
      { what: 'Off the rate by', value: Math.abs(passed - 100), unit: '%', atMost: 5 },
      { what: `Saving the usage of ${TENANTS} tenants`, value: await saveMs(installation, quick ? 2 : 7), unit: 'ms' },
    ],
  };
};

function reads(port: number, { slug }: TestTenant, isRight: (status: number) => boolean): Load {
  const exchange = { path: `/t/${slug}/api/note/1`, isRight: ({ status }: { status: number }) => isRight(status) };
  return { port, connections: CONNECTIONS, next: () => exchange };
}

/** How many requests a second were let in, once the burst was over. */
async function flood(ports: readonly number[], tenant: TestTenant, ms: number): Promise<number> {
  let passed = 0;
  const from = performance.now() + BURST_MS;
  const count = (status: number): boolean => {
    const at = performance.now() - from;
    if (status === 200 && at >= 0 && at < ms) passed++;
    return status === 200 || status === 429;
  };
  await Promise.all(ports.map((port) => runLoad(reads(port, tenant, count), BURST_MS + ms)));
  return (passed * 1000) / ms;
}

async function saveMs({ databaseUrl }: Installation, rounds: number): Promise<number> {
  const meter = new UsageMeter({ registry: testConnections().database(databaseUrl), logger: createLogger('warn') });
  const tenants = Array.from({ length: TENANTS }, (_, index) => ({ id: randomUUID(), slug: `t${index}`, tier: FREE }));
  const times: number[] = [];
  while (times.length < rounds) {
    for (const tenant of tenants) meter.countRequest(tenant, 200, 1);
    const began = performance.now();
    await meter.flush();
    times.push(performance.now() - began);
  }
  await meter.close();
  return median(times);
}

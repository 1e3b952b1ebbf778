// 10,000 schema-mode tenants of ten models in one database, served by one runtime with default settings.
//
// The tenants are made through the API as members of a fleet, with fsync off. PostgreSQL is then restarted with it on, and the first 1,000
// get 100 products and a signed-in user. The rest is measured on a runtime that is started after that:
// - Cold: the first read of a tenant that neither the runtime nor its backends have seen, against the median of that
//   tenant's reads once its plan has settled. The figure is the median over tenants.
// - Memory: every tenant gets a write and two reads, and then comes the spread load. The runtime's figure is its
//   resident high-water mark. The backends' is the most anonymous memory in any one, sampled four times a second.
// - Spread: requests to tenants picked at random, in alternate slices with the same requests to one tenant from 200
//   users. Both are warmed first, until PostgreSQL has planned each statement often enough to keep a generic plan.
// - Start-up: the time to a ready server, in turns with an installation that has one tenant.
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { inParallel } from '#fair-queue';
import { temporaryFolder } from '../../test/support/index.ts';
import { install, type Installation } from '../harness/installation.ts';
import { alternate, runLoad, type Slice } from '../harness/load.ts';
import { megabytes } from '../harness/memory.ts';
import { progress, type Finding, type Outcome, type Scenario } from '../harness/scenario.ts';
import { median, medianRatio, rounded, seededPicker } from '../harness/statistics.ts';
import { watchBackends } from './memory.ts';
import { create, get, list, loadOf, overOneConnection, touch } from './requests.ts';
import { openShops, shopSlugs, signIn, stockShops, type Shopper } from './shops.ts';

const FULL = { tenants: 10_000, spread: 1000, callers: 200, cold: 100, rounds: 8, starts: 5 };
const QUICK = { tenants: 200, spread: 100, callers: 20, cold: 20, rounds: 3, starts: 2 };
type Size = typeof FULL;

const SETTINGS = { shared_buffers: '1GB', max_wal_size: '4GB' };
const SLICE_MS = 1000;
/** PostgreSQL plans a prepared statement afresh five times. */
const SETTLING_REQUESTS = 12;

export const tenants: Scenario = async ({ quick, keep }) => {
  const size = quick ? QUICK : FULL;
  const slugs = shopSlugs(size.tenants);
  const installation = await installWith(slugs, keep === undefined ? temporaryFolder() : resolve(keep));

  progress('  signing in');
  const [first = ''] = slugs;
  await stockShops(installation, slugs.slice(0, size.spread));
  const spread = await signIn(installation, slugs.slice(0, size.spread));
  const single = await signIn(
    installation,
    Array.from({ length: size.callers }, () => first),
  );
  await installation.runtime.stop();

  const { pid, port } = await installation.startRuntime();
  const serve = async (): Promise<Outcome> => {
    await runLoad(loadOf(port, single, get), 2 * SLICE_MS);
    const cold = await measureCold(port, spread.slice(1), size);
    progress(`  touching ${slugs.length} tenants`);
    await inParallel(slugs, 8, (slug) => overOneConnection(port, (ask) => touch(ask, slug)));
    const { table, findings } = await measureSpread(port, single, spread, size);
    return { table, findings: [...cold, ...findings] };
  };
  const [{ table, findings }, { privateMb }] = await watchBackends(installation.databaseUrl, serve());
  const memory = [
    { what: `Runtime with ${slugs.length} tenants`, value: megabytes(pid, 'VmHWM'), unit: 'MB', atMost: 600 },
    { what: 'Private memory of the largest backend', value: privateMb, unit: 'MB', atMost: 150 },
  ];
  return { table, findings: [...memory, ...findings, ...(await measureStartUp(installation, size))] };
};

async function installWith(slugs: readonly string[], folder: string): Promise<Installation> {
  mkdirSync(folder, { recursive: true });
  const variables = { TERRACE_DATA_DIR: folder, TERRACE_SECRET: 'a secret that only benchmarks may use' };
  const draft = await install({ ...SETTINGS, fsync: 'off' }, variables);
  await openShops(draft, slugs);
  await draft.stop();
  return install(SETTINGS, variables);
}

async function measureCold(port: number, shoppers: readonly Shopper[], { cold }: Size): Promise<Finding[]> {
  const pick = seededPicker(1);
  const measure = async (who: string, callers: readonly Shopper[]): Promise<Finding[]> => {
    const times = await inParallel(callers, 1, (caller) =>
      overOneConnection(port, async (ask) => {
        await ask({ path: '/healthz', isRight: ({ status }) => status === 200 });
        const ms: number[] = [];
        while (ms.length < 2 * SETTLING_REQUESTS) ms.push((await ask(get(caller, pick))).ms);
        return { first: ms[0] ?? NaN, warm: median(ms.slice(SETTLING_REQUESTS)) };
      }),
    );
    const ratio = median(times.map(({ first, warm }) => first / warm));
    return [
      { what: `First request to a cold tenant, ${who}`, value: median(times.map(({ first }) => first)), unit: 'ms' },
      { what: `The same against a warm one, ${who}`, value: ratio, unit: 'x', atMost: 20 },
    ];
  };
  const strangers = shoppers.slice(cold, 2 * cold).map(({ slug }) => ({ slug }));
  return [...(await measure('signed in', shoppers.slice(0, cold))), ...(await measure('anonymous', strangers))];
}

async function measureSpread(port: number, single: Shopper[], spread: Shopper[], { rounds }: Size): Promise<Outcome> {
  const table = [];
  const findings = [];
  for (const [name, request] of Object.entries({ get, list, create })) {
    progress(`  ${name} over ${spread.length} tenants`);
    const [toOne, toMany] = [loadOf(port, single, request), loadOf(port, spread, request)];
    for (let sent = 0; sent < 2 * SETTLING_REQUESTS * spread.length;) {
      sent += (await runLoad(toMany, 2 * SLICE_MS)).requests;
    }
    await runLoad(toOne, 2 * SLICE_MS);
    const [one = [], many = []] = await alternate([toOne, toMany], rounds, SLICE_MS);
    table.push(tableRow(name, 1, one), tableRow(name, spread.length, many));
    const value = medianRatio(rates(many), rates(one));
    findings.push({ what: `${name} over ${spread.length} tenants against one`, value, unit: 'x', atLeast: 0.6 });
  }
  return { table, findings };
}

function rates(slices: readonly Slice[]): number[] {
  return slices.map(({ perSecond }) => perSecond);
}

function tableRow(workload: string, count: number, slices: readonly Slice[]): Record<string, string | number> {
  return {
    Workload: workload,
    Tenants: count,
    'Requests/s': rounded(median(rates(slices))),
    'p99, ms': rounded(median(slices.map(({ p99Ms }) => p99Ms)), 1),
    'CPU/request, µs': rounded(median(slices.map(({ cpuUs }) => cpuUs))),
  };
}

async function measureStartUp(large: Installation, size: Size): Promise<Finding[]> {
  progress('  starting servers');
  const small = await install(SETTINGS);
  await openShops(small, shopSlugs(1));
  const findings = [];
  for (const [part, start] of [
    ['Runtime', 'startRuntime'],
    ['Control plane', 'startControl'],
  ] as const) {
    const time = async (installation: Installation): Promise<number> => {
      const server = await installation[start]();
      await server.stop();
      return server.startupMs;
    };
    const [many, one] = [new Array<number>(), new Array<number>()];
    while (many.length < size.starts) {
      many.push(await time(large));
      one.push(await time(small));
    }
    findings.push(
      { what: `${part} start-up with ${size.tenants} tenants`, value: median(many), unit: 'ms' },
      { what: `${part} start-up against one tenant`, value: medianRatio(many, one), unit: 'x', atMost: 1.25 },
    );
  }
  return findings;
}

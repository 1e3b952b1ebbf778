// A runtime is offered ten times what it can serve, in an open loop, while a second tenant goes on reading.
//
// Each workload has a new runtime. Its capacity is what 16 clients get when each waits for its answer. The workloads are
// heavy ones, since the load shares the machine: it could not send ten times the quickest requests. Memory is the
// runtime's private memory, sampled ten times a second. A leak would show as a second half that peaks above the first.
import { quoteName } from '#sql';
import type { TestTenant } from '../../test/support/index.ts';
import type { HttpRequest } from '../harness/http-connection.ts';
import { install, type Installation } from '../harness/installation.ts';
import { runLoad, type Load } from '../harness/load.ts';
import { megabytes } from '../harness/memory.ts';
import { progress, type Finding, type Scenario } from '../harness/scenario.ts';
import { quantile, rounded } from '../harness/statistics.ts';
import { flood } from './flood.ts';

const FACTOR = 10;
const CLIENTS = 16;
const SCHEMA = `
model Note {
  id   Int    @id @default(autoincrement())
  text String
}
model Line {
  id   Int    @id @default(autoincrement())
  text String
}`;

const WORKLOADS: Readonly<Record<string, HttpRequest>> = {
  'Search 5,000 rows': { path: '/api/note?text__icontains=absent' },
  'Create 200 rows': {
    method: 'POST',
    path: '/api/line?fields=id',
    body: JSON.stringify(Array.from({ length: 200 }, (_, at) => ({ text: `Line ${at} `.repeat(10) }))),
  },
};

export const overload: Scenario = async ({ quick }) => {
  const installation = await install();
  const tenants = [];
  for (const slug of ['flooded', 'quiet']) {
    const tenant = await installation.terrace.createTenant({ slug, schema: SCHEMA });
    const notes = `${quoteName(tenant.namespace)}."Note"`;
    await tenant.sql(`INSERT INTO ${notes} SELECT n, md5(n::text) FROM generate_series(1, 5000) n; ANALYZE ${notes}`);
    tenants.push(tenant);
  }
  const [flooded, quiet] = tenants as [TestTenant, TestTenant];

  const [table, findings] = [[], []] as [Record<string, string | number>[], Finding[]];
  for (const [name, request] of Object.entries(WORKLOADS)) {
    progress(name);
    const aimed = { ...request, path: `/t/${flooded.slug}${request.path}`, token: flooded.key };
    const figures = await measure(installation, aimed, quiet, quick ? 8000 : 30_000);
    table.push({ Workload: name, ...figures.row });
    findings.push(...figures.findings.map((finding) => ({ ...finding, what: `${name}: ${finding.what}` })));
  }
  return { table, findings };
};

async function measure(
  installation: Installation,
  request: HttpRequest,
  quiet: TestTenant,
  ms: number,
): Promise<{ row: Record<string, number>; findings: Finding[] }> {
  const runtime = await installation.startRuntime();
  const { port, pid } = runtime;
  const closed: Load = {
    port,
    connections: CLIENTS,
    next: () => ({ ...request, isRight: ({ status }) => status < 300 }),
  };
  await runLoad(closed, ms / 8);
  const capacity = (await runLoad(closed, ms / 4)).perSecond;

  const memory: number[] = [];
  const sampler = setInterval(() => memory.push(megabytes(pid, 'RssAnon')), 100);
  const read = { path: `/t/${quiet.slug}/api/note/1`, token: quiet.key };
  const [{ served, shed, failures, unsent }, neighbour] = await Promise.all([
    flood({ port, perSecond: capacity * FACTOR, next: () => request }, ms),
    flood({ port, perSecond: 20, next: () => read }, ms),
  ]).finally(() => clearInterval(sampler));
  const afterwards = (await runLoad(closed, ms / 4)).perSecond;
  await runtime.stop();

  const perSecond = (count: number): number => (count * 1000) / ms;
  const useful = perSecond(served.filter((each) => each.dueAt + each.ms < ms).length);
  const p99 = (timings: readonly { ms: number }[]): number =>
    rounded(
      quantile(
        timings.map((each) => each.ms),
        0.99,
      ),
    );
  const [early, late] = [memory.slice(0, memory.length / 2), memory.slice(memory.length / 2)];
  const failed = failures.length + unsent + neighbour.failures.length;
  if (failures[0]) progress(`A failure: ${failures[0]}`);
  return {
    row: {
      'Capacity /s': rounded(capacity),
      'Sent /s': rounded(perSecond(served.length + shed.length)),
      'Served /s': rounded(useful),
      'Served p99, ms': p99(served),
      'Shed p99, ms': p99(shed),
      'Neighbour p99, ms': p99(neighbour.served),
      'Memory before, MB': rounded(memory[0] ?? NaN),
      'Peak, MB': rounded(Math.max(...memory)),
    },
    findings: [
      { what: 'served against capacity', value: useful / capacity, unit: 'x', atLeast: 0.5 },
      { what: 'neither served nor shed', value: failed, unit: 'requests', atMost: 0 },
      { what: "the neighbour's requests shed", value: neighbour.shed.length, unit: 'requests', atMost: 0 },
      {
        what: 'peak memory, second half against first',
        value: Math.max(...late) / Math.max(...early),
        unit: 'x',
        atMost: 1.2,
      },
      { what: 'capacity afterwards against before', value: afterwards / capacity, unit: 'x', atLeast: 0.8 },
    ],
  };
}

import { install } from '../harness/installation.ts';
import { alternate, CONNECTIONS, type Slice } from '../harness/load.ts';
import { progress, type Finding, type Scenario } from '../harness/scenario.ts';
import { median, medianRatio, rounded, seededPicker } from '../harness/statistics.ts';
import { BLOG_SCHEMA, fillBlog } from './blog.ts';
import { drawChart } from './chart.ts';
import type { Contender } from './contender.ts';
import { startHandwritten } from './handwritten.ts';
import { startPostGraphile } from './postgraphile.ts';
import { startTerrace } from './terrace.ts';
import { WORKLOADS, type Workload } from './workloads.ts';
import { startZenStack } from './zenstack.ts';

const PEERS = [startZenStack, startPostGraphile];
const SLICE_MS = 1000;
/** V8 goes on compiling a server's request path for its first ten thousand requests or so. */
const WARM_UP_ROUNDS = 4;
const ROUNDS = 10;

interface Run {
  readonly contender: string;
  readonly slices: readonly Slice[];
}

/** Terrace beside a hand-written server and its peers, on the same tables. */
export const throughput: Scenario = async ({ quick }) => {
  const installation = await install({ shared_buffers: '1GB', max_wal_size: '4GB' });
  const blog = await installation.terrace.createTenant({ slug: 'blog', schema: BLOG_SCHEMA });
  await fillBlog(blog);
  const contenders: Contender[] = [];
  for (const start of [startTerrace, startHandwritten, ...(quick ? [] : PEERS)]) {
    contenders.push(await start(installation, blog));
  }

  const results: [workload: string, runs: Run[]][] = [];
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    progress(`  ${name}`);
    results.push([name, await measure(workload, contenders)]);
  }

  const rates = (runs: Run[]): Record<string, number> =>
    Object.fromEntries(runs.map((run) => [run.contender, rounded(typical(run, 'perSecond'))]));
  const workloads = Object.fromEntries(results.map(([name, runs]) => [name, rates(runs)]));
  return {
    table: results.flatMap(([name, runs]) => runs.map((run) => tableRow(name, run))),
    findings: results.flatMap(([name, runs]) => compare(name, runs)),
    chart: drawChart(workloads),
    json: { workloads },
  };
};

async function measure(workload: Workload, contenders: readonly Contender[]): Promise<Run[]> {
  const loads = contenders.map((contender) => {
    const pick = seededPicker(1);
    return { port: contender.port, connections: CONNECTIONS, next: () => workload(contender, pick) };
  });
  await alternate(loads, WARM_UP_ROUNDS, SLICE_MS);
  const slices = await alternate(loads, ROUNDS, SLICE_MS);
  return contenders.map(({ name }, index) => ({ contender: name, slices: slices[index] ?? [] }));
}

function typical({ slices }: Run, figure: keyof Slice): number {
  return median(slices.map((slice) => slice[figure]));
}

function tableRow(workload: string, run: Run): Record<string, string | number> {
  return {
    Workload: workload,
    Server: run.contender,
    'Requests/s': rounded(typical(run, 'perSecond')),
    'p99, ms': rounded(typical(run, 'p99Ms'), 1),
    'CPU/request, µs': rounded(typical(run, 'cpuUs')),
  };
}

function compare(workload: string, runs: readonly Run[]): Finding[] {
  const [terrace = [], ...others] = runs.map(({ slices }) => slices.map(({ perSecond }) => perSecond));
  const [handwritten = NaN, ...peers] = others.map((rates) => medianRatio(terrace, rates));
  const findings = [{ what: `${workload} against hand-written`, value: handwritten, unit: 'x', atLeast: 0.8 }];
  if (peers.length > 0) {
    const atLeast = workload === 'embed' ? 1.7 : 2.5;
    findings.push({ what: `${workload} against the faster peer`, value: Math.min(...peers), unit: 'x', atLeast });
  }
  return findings;
}

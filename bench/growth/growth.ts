import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { testConnections } from '../../test/support/index.ts';
import { install, type Installation } from '../harness/installation.ts';
import { megabytes } from '../harness/memory.ts';
import { progress, type Scenario } from '../harness/scenario.ts';
import { rounded } from '../harness/statistics.ts';
import { PARSERS } from './parsers.ts';
import { mainThreadMs, REQUESTS, SCHEMA, type Callers, type RequestPath } from './requests.ts';

const TIMES = 10;
/** Work that is quadratic grows a hundred times. Sorting, caches and the collector explain up to this much. */
const MOST_GROWTH = 20;
/** A heap grows in steps, so less than this is noise. */
const LEAST_MB = 8;
const SAMPLE_MS = 10;

interface Cost {
  readonly cpuMs: number;
  readonly addedMb: number;
  /** Of `cpuMs`, on a server's event loop. */
  readonly loopMs?: number;
}

interface Costs {
  readonly usual: Cost;
  readonly large: Cost;
}

interface Growth extends Costs {
  readonly name: string;
  readonly size: string;
}

/** Each parser and request path at a usual size and at ten times that. It counts CPU time, so a busy machine will do. */
export const growth: Scenario = async ({ quick }) => {
  const found: Growth[] = [];
  const add = (name: string, { size, unit }: { size: number; unit: string }, costs: Costs): void => {
    progress(`${name}: ${rounded(costs.usual.cpuMs, 2)} ms, and then ${rounded(costs.large.cpuMs, 2)} ms`);
    found.push({ name, size: `${size.toLocaleString('en-US')} ${unit}`, ...costs });
  };
  if (!quick) for (const [name, parser] of Object.entries(PARSERS)) add(name, parser, await parserCosts(name));

  const installation = await install();
  const tenant = await installation.terrace.createTenant({ schema: SCHEMA });
  const callers = { tenant, user: await tenant.user() };
  for (const [name, path] of Object.entries(REQUESTS)) {
    const cost = (times: number): Promise<Cost> => requestCost(installation, callers, path, times);
    await cost(1);
    add(name, path, { usual: await cost(1), large: await cost(TIMES) });
  }

  const time = ({ usual, large }: Growth): number => large.cpuMs / usual.cpuMs;
  const memory = ({ usual, large }: Growth): number =>
    Math.max(large.addedMb, LEAST_MB) / Math.max(usual.addedMb, LEAST_MB);
  return {
    table: found.map((each) => ({
      Work: each.name,
      'Usual size': each.size,
      'CPU ms, ten times': Number(each.large.cpuMs.toPrecision(3)),
      'CPU growth': rounded(time(each), 1),
      'MB added': rounded(each.large.addedMb),
      'Memory growth': rounded(memory(each), 1),
      'Event loop ms': each.large.loopMs === undefined ? '' : rounded(each.large.loopMs),
    })),
    findings: [
      {
        what: 'Most growth in CPU time, at ten times the size',
        value: Math.max(...found.map(time)),
        unit: 'x',
        atMost: MOST_GROWTH,
      },
      { what: 'Most growth in memory', value: Math.max(...found.map(memory)), unit: 'x', atMost: MOST_GROWTH },
    ],
  };
};

async function parserCosts(name: string): Promise<Costs> {
  const script = fileURLToPath(new URL('measure-parser.js', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--expose-gc',
    '--single-threaded-gc',
    script,
    name,
    String(TIMES),
  ]);
  return JSON.parse(stdout) as Costs;
}

/** The CPU time of both servers and of PostgreSQL's backends, and the memory that the servers add. */
async function requestCost(
  { runtime, control, databaseUrl }: Installation,
  callers: Callers,
  path: RequestPath,
  times: number,
): Promise<Cost> {
  const { tenant } = callers;
  await tenant.sql(`TRUNCATE ${tenant.namespace}."Node"`);
  const send = await path.prepare(path.size * times, callers);
  const servers = [runtime.pid, control.pid];
  const spent = async (): Promise<Map<number, number>> => {
    const backends = await testConnections().database(databaseUrl).query<{ pid: number }>({
      text: `SELECT pid FROM pg_stat_activity WHERE backend_type = 'client backend'`,
    });
    return new Map([...servers, ...backends.map(({ pid }) => pid)].map((pid) => [pid, mainThreadMs(pid)]));
  };
  const resident = (): number => servers.reduce((sum, pid) => sum + megabytes(pid, 'RssAnon'), 0);

  const [before, baseMb] = [await spent(), resident()];
  let peakMb = baseMb;
  const sampler = setInterval(() => (peakMb = Math.max(peakMb, resident())), SAMPLE_MS);
  const { status, text } = await send().finally(() => clearInterval(sampler));
  if (path.status ? status !== path.status : status >= 300)
    throw new Error(`It answered ${status}: ${text.slice(0, 500)}`);
  const used = [...(await spent())].map(([pid, ms]) => Math.max(ms - (before.get(pid) ?? 0), 0));
  return {
    cpuMs: used.reduce((sum, ms) => sum + ms),
    addedMb: peakMb - baseMb,
    loopMs: Math.max(...used.slice(0, servers.length)),
  };
}

import { cpus } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import { HttpConnection, type HttpRequest, type HttpResponse } from './http-connection.ts';
import { quantile } from './statistics.ts';

/** The clients of a load, wherever figures are compared with those of `throughput`. */
export const CONNECTIONS = 32;

export interface Exchange extends HttpRequest {
  readonly isRight: (response: HttpResponse) => boolean;
}

export interface Load {
  readonly port: number;
  /** Each sends its next request when the last has been answered. */
  readonly connections: number;
  readonly next: () => Exchange;
}

export interface Slice {
  readonly requests: number;
  readonly perSecond: number;
  readonly p50Ms: number;
  readonly p99Ms: number;
  readonly maxMs: number;
  /** Microseconds of CPU for each request, in every process but the one that makes the load. */
  readonly cpuUs: number;
}

/** Runs the load for `ms`, or until `signal` aborts. One wrong response fails it. */
export async function runLoad(load: Load, ms: number, signal?: AbortSignal): Promise<Slice> {
  const connections = await Promise.all(Array.from({ length: load.connections }, () => HttpConnection.open(load.port)));
  const latencies: number[] = [];
  const cpuBefore = othersCpuMs();
  const started = performance.now();

  const drive = async (connection: HttpConnection): Promise<void> => {
    for (let sent = performance.now(); sent - started < ms && !signal?.aborted; sent = performance.now()) {
      const exchange = load.next();
      const response = await connection.send(exchange);
      latencies.push(performance.now() - sent);
      if (!exchange.isRight(response)) {
        throw new Error(`A wrong answer to ${exchange.path}: ${response.status} ${response.body.slice(0, 500)}`);
      }
    }
  };
  try {
    await Promise.all(connections.map(drive));
  } finally {
    for (const connection of connections) connection.close();
  }

  return {
    requests: latencies.length,
    perSecond: (latencies.length * 1000) / (performance.now() - started),
    cpuUs: ((othersCpuMs() - cpuBefore) * 1000) / latencies.length,
    p50Ms: quantile(latencies, 0.5),
    p99Ms: quantile(latencies, 0.99),
    maxMs: quantile(latencies, 1),
  };
}

/** Gives each load one slice in every round, and starts each round with another. The result is by load, then round. */
export async function alternate(loads: readonly Load[], rounds: number, sliceMs: number): Promise<Slice[][]> {
  const runs = loads.map((load) => ({ load, slices: new Array<Slice>() }));
  for (let round = 0; round < rounds; round++) {
    const first = round % runs.length;
    for (const { load, slices } of [...runs.slice(first), ...runs.slice(0, first)]) {
      slices.push(await runLoad(load, sliceMs));
    }
  }
  return runs.map(({ slices }) => slices);
}

/** Starts `count` requests on schedule, whether or not earlier ones have been answered, and waits for all. */
export async function atRate(perSecond: number, count: number, send: () => Promise<unknown>): Promise<void> {
  const started = performance.now();
  const sent: Promise<unknown>[] = [];
  while (sent.length < count) {
    sent.push(send());
    await delay(Math.max(0, started + (sent.length * 1000) / perSecond - performance.now()));
  }
  await Promise.all(sent);
}

function othersCpuMs(): number {
  const { user, system } = process.cpuUsage();
  const busy = cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys + times.irq, 0);
  return busy - (user + system) / 1000;
}

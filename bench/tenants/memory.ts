import { setTimeout as delay } from 'node:timers/promises';
import { testConnections } from '../../test/support/index.ts';
import { megabytes } from '../harness/memory.ts';

const SAMPLE_MS = 250;

export interface BackendPeaks {
  /** The most private memory in one backend, in megabytes. Shared buffers are not counted. */
  readonly privateMb: number;
  readonly clients: number;
}

/** Samples every process of the server for as long as `work` runs. */
export async function watchBackends<Result>(url: string, work: Promise<Result>): Promise<[Result, BackendPeaks]> {
  const peaks = { privateMb: 0, clients: 0 };
  const ended = work.then(
    () => true,
    () => true,
  );
  do {
    const backends = await testConnections().database(url).query<{ pid: number; isClient: boolean }>({
      text: `SELECT pid, backend_type = 'client backend' AS "isClient" FROM pg_stat_activity`,
    });
    peaks.privateMb = Math.max(peaks.privateMb, ...backends.map(({ pid }) => megabytes(pid, 'RssAnon')));
    peaks.clients = Math.max(peaks.clients, backends.filter(({ isClient }) => isClient).length);
  } while (!(await Promise.race([ended, delay(SAMPLE_MS, false)])));
  return [await work, peaks];
}

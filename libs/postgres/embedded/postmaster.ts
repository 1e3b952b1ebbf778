import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Cluster } from './cluster.ts';
import type { Installation } from './installation.ts';
import { recordedProcess, recordProcess } from './process-record.ts';

export type Settings = Readonly<Record<string, string | number>>;

const POLL_MS = 25;
const PREDECESSOR_TIMEOUT_MS = 60_000;
/** Backends of a killed server leave when they next look up, and PostgreSQL will not start until they have. */
const BACKENDS_REMAIN = /pre-existing shared memory block/;
const MALLOC_TUNING = {
  // Without these, glibc returns and refetches memory around every large JSON result.
  MALLOC_TRIM_THRESHOLD_: '67108864',
  MALLOC_MMAP_THRESHOLD_: '16777216',
  // A backend's caches grow with each tenant that it meets. On huge pages, that takes a third of the page faults.
  GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1',
};

/** Resolves when the server accepts connections, which after a crash is when recovery has finished. */
export async function startPostmaster(
  cluster: Cluster,
  installation: Installation,
  settings: Settings,
): Promise<ChildProcess> {
  const deadline = Date.now() + PREDECESSOR_TIMEOUT_MS;
  const deadPid = await stopPredecessor(cluster, deadline);
  // PostgreSQL takes any live process with the id in postmaster.pid for a rival, except the one named here.
  const env = { ...MALLOC_TUNING, PG_GRANDPARENT_PID: deadPid?.toString() };
  const flags = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);

  for (;;) {
    const logStart = cluster.logSize();
    const postmaster = cluster.spawn(installation, 'postgres', cluster.data, (path) => ['-D', path, ...flags], env);
    await once(postmaster, 'spawn');
    if (postmaster.pid !== undefined) recordProcess(cluster.processRecord, postmaster.pid);
    stopWithThisProcess(postmaster);
    if (await becomesReady(cluster, postmaster)) return postmaster;

    const log = cluster.logSince(logStart);
    if (!BACKENDS_REMAIN.test(log) || Date.now() > deadline) {
      throw new Error(`The embedded PostgreSQL did not start:\n${log}`);
    }
    await sleep(10 * POLL_MS);
  }
}

export async function stopPostmaster(postmaster: ChildProcess): Promise<void> {
  // SIGINT is PostgreSQL's fast shutdown: it ends sessions and writes a checkpoint.
  if (postmaster.kill('SIGINT')) await once(postmaster, 'exit');
}

/** Stops a server that outlived the Terrace that started it, and returns the id that it had. */
async function stopPredecessor(cluster: Cluster, deadline: number): Promise<number | undefined> {
  const predecessor = recordedProcess(cluster.processRecord);
  if (!predecessor?.running) return predecessor?.pid;
  try {
    process.kill(predecessor.pid, 'SIGINT');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
  while (recordedProcess(cluster.processRecord)?.running) {
    if (Date.now() > deadline) throw new Error(`An earlier PostgreSQL, process ${predecessor.pid}, will not stop.`);
    await sleep(POLL_MS);
  }
  return predecessor.pid;
}

/** A shell waits on a pipe from this process. If the pipe closes with nothing said, we were killed. */
function stopWithThisProcess(postmaster: ChildProcess): void {
  const watcher = spawn('/bin/sh', ['-c', 'read -r _ || kill -INT "$0"', String(postmaster.pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // With no shell, the next start stops the orphan instead.
  watcher.on('error', () => undefined);
  postmaster.once('exit', () => watcher.kill());
}

async function becomesReady(cluster: Cluster, postmaster: ChildProcess): Promise<boolean> {
  while (postmaster.exitCode === null && postmaster.signalCode === null) {
    const lines = (await readFile(join(cluster.data, 'postmaster.pid'), 'utf8').catch(() => '')).split('\n');
    if (Number(lines[0]) === postmaster.pid && lines[7]?.trim() === 'ready') return true;
    await sleep(POLL_MS);
  }
  return false;
}

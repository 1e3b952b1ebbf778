import { randomInt } from 'node:crypto';
import { Connections, type ConnectionOptions } from '#postgres';
import { afterFile, eventually, superuserUrl, testConnections } from '../../support/index.ts';

export const quick = { text: 'SELECT' };
export const times = (count, task = (index) => index) => Array.from({ length: count }, (_, index) => task(index));

export function openPool(options: ConnectionOptions) {
  const pool = new Connections({ maxWaitMs: 60_000, ...options });
  afterFile(() => pool.close());
  return pool;
}

/** The same database under another URL, which to the pool is another target. */
export function target(name: string) {
  return `${superuserUrl()}?application_name=${name}`;
}

/** `statement` is as slow as the test wants: it blocks until `open` is called. */
export async function closedLatch() {
  const key = randomInt(2 ** 31);
  const observer = testConnections().database(superuserUrl());
  let open = () => {};
  await new Promise<void>((closed) => {
    void observer.transaction(async (transaction) => {
      await transaction.query({ text: `SELECT pg_advisory_xact_lock(${key})` });
      await new Promise<void>((resolve) => {
        open = resolve;
        closed();
      });
    });
  });
  afterFile(open);
  const blocked = () =>
    observer.query({ text: `SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND objid = ${key} AND NOT granted` });
  return {
    statement: { text: `SELECT pg_advisory_xact_lock_shared(${key})` },
    open,
    blocked,
    untilBlocked: (count: number) => eventually(async () => (await blocked()).length === count),
  };
}

export async function terminate(pid: unknown) {
  await testConnections()
    .database(superuserUrl())
    .query({ text: 'SELECT pg_terminate_backend($1, 60000)', values: [pid] });
}

export async function backendOf(database) {
  const [{ pid }] = await database.query({ text: 'SELECT pg_backend_pid() AS pid' });
  return pid;
}

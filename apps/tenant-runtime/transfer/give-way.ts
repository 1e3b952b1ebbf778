import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import type { Host } from '#host';
import { limitExceeded, Problem, type Limit } from '#problem';
import { quoteText, type Database } from '#sql';
import { FLAGS, isRaised, TRANSFER_NAME } from '#system-tables';
import type { Tenant } from '../tenants/tenant.ts';
import { DEPLOY_WAIT, RESTART_WAIT } from './limits.ts';

const POLL_MS = 500;

/** It must do its work in a transaction of `database`, and end soon after `signal` aborts. */
type Transfer<Result> = (database: Database, signal: AbortSignal) => Promise<Result>;

class GaveWay extends Problem {
  constructor() {
    super('unavailable', 'A deploy needed the tables, and could wait no longer. Try again.');
  }
}

/** Runs an import or an export so that a deploy can find it, and tell it to leave. */
export async function givingWay<Result>(host: Host, tenant: Tenant, transfer: Transfer<Result>): Promise<Result> {
  const { id, store, home } = tenant;
  await untilLowered(tenant, FLAGS.waiting(store.namespace), DEPLOY_WAIT);
  const name = TRANSFER_NAME + randomUUID();
  const long = host.longTransactions.on(store.database, `${id} transfers`);
  const database: Database = {
    query: (statement) => long.query(statement),
    transaction: (work) =>
      long.transaction(async (transaction) => {
        await transaction.query({ text: `SET LOCAL application_name = ${quoteText(name)}` });
        return work(transaction);
      }),
  };

  const [told, ended] = [new AbortController(), new AbortController()];
  const watch = async (): Promise<void> => {
    while (await delay(POLL_MS, true, { signal: ended.signal }).catch(() => false)) {
      if (await isRaised(home, FLAGS.leave(name)).catch(() => false)) return told.abort(new GaveWay());
    }
  };
  void watch();
  try {
    return await transfer(database, told.signal);
  } finally {
    ended.abort();
  }
}

/** The same for work that can start again, which it does once the whole deploy is over, so as to give way only once. */
export async function restartingAfterDeploys<Result>(
  host: Host,
  tenant: Tenant,
  hangUp: AbortSignal,
  transfer: Transfer<Result>,
): Promise<Result> {
  const started = performance.now();
  for (;;) {
    try {
      return await givingWay(host, tenant, (database, told) => transfer(database, AbortSignal.any([hangUp, told])));
    } catch (error) {
      if (!(error instanceof GaveWay) || performance.now() - started > RESTART_WAIT.max) throw error;
    }
    await untilLowered(tenant, FLAGS.turn(tenant.store.namespace), RESTART_WAIT, hangUp);
  }
}

async function untilLowered({ home }: Tenant, flag: string, wait: Limit, signal?: AbortSignal): Promise<void> {
  const started = performance.now();
  while (await isRaised(home, flag)) {
    if (performance.now() - started > wait.max) throw limitExceeded(wait, 'Try again when it has ended.');
    await delay(POLL_MS);
    signal?.throwIfAborted();
  }
}

import { qualify, quoteText } from '#sql';
import type { Task } from '../plan/schedule.ts';
import type { Step } from '../steps/step.ts';
import { exclusively, insisting, retrying } from './locks.ts';
import { transfers } from './right-of-way.ts';
import { paceOf, type Target } from './target.ts';

const INDEX_ATTEMPTS = 3;

export function lockedTables({ namespace }: Target, steps: readonly Step[]): string[] {
  return steps.flatMap(({ locks }) => locks.map(({ name }) => qualify(namespace, name)));
}

/** Runs a task outside the switch, while requests go on. */
export async function runOnline(target: Target, { step, actions }: Task): Promise<void> {
  // A task's statements come before its longer work, and share one lock.
  const text = actions.filter((action) => typeof action === 'string').join(';\n');
  if (text) await exclusively(target, lockedTables(target, [step]), (transaction) => transaction.query({ text }));
  for (const action of actions.filter((each) => typeof each !== 'string')) {
    if (action.kind === 'scan') await scan(target, action.sql);
    else if (action.kind === 'index') await buildIndex(target, action.index, action.sql);
    else await inBatches(target, step.summary, action.table, action.sql);
  }
}

export async function scan(target: Target, sql: string): Promise<void> {
  const text = `SET LOCAL timezone = 'UTC'; SET LOCAL lock_timeout = ${paceOf(target).quietLockTimeoutMs}; ${sql}`;
  await retrying(target, () => target.database.query({ text }));
}

async function buildIndex(target: Target, index: string, sql: string): Promise<void> {
  const { database } = target;
  const { indexWaitMs, indexTransferWaitMs } = paceOf(target);
  let attempts = 0;
  try {
    const attempt = async (): Promise<void> => {
      // The build waits for every older snapshot in the database, and another tenant's export is not ours to end.
      const isHeldUp = attempts++ > 0 && (await transfers(target)).length > 0;
      // A concurrent build cannot be in a transaction, so the setting has to be the session's.
      await database.query({ text: `SET lock_timeout = ${isHeldUp ? indexTransferWaitMs : indexWaitMs}` });
      // An attempt that failed has left an invalid index.
      await database.query({ text: `DROP INDEX CONCURRENTLY IF EXISTS ${index}` });
      await database.query({ text: sql });
    };
    await retrying(target, attempt, INDEX_ATTEMPTS);
  } finally {
    await database.query({ text: 'RESET lock_timeout' });
  }
}

/** Goes by pages, which needs no index. Rows beyond the last page are newer than the trigger. */
async function inBatches(target: Target, message: string, table: string, sql: string): Promise<void> {
  const { batchMs, batchPages, lockTimeoutMs } = paceOf(target);
  const { file, pages } = await extentOf(target, table);
  // The switch's commit flushes the log, and these rows matter to nobody until then.
  const settings = `SET LOCAL lock_timeout = ${lockTimeoutMs}; SET LOCAL synchronous_commit = off`;
  for (let page = 0, size = 1; page < pages;) {
    await target.progress?.({ message, done: page, total: pages });
    const values = [`(${page},0)`, `(${page + size},0)`];
    const tookMs = await insisting(target, [table], () =>
      target.database.transaction(async (transaction) => {
        await transaction.query({ text: settings });
        const start = performance.now();
        await transaction.query({ text: sql, values });
        return performance.now() - start;
      }),
    );
    page += size;
    size = Math.min(Math.ceil((size * batchMs) / tookMs), size * 2, batchPages);
  }
  // VACUUM FULL or CLUSTER may have moved rows to pages that were already done.
  if ((await extentOf(target, table)).file !== file) await inBatches(target, message, table, sql);
}

async function extentOf({ database }: Target, table: string): Promise<{ file: number; pages: number }> {
  const [extent] = await database.query<{ file: number; pages: number }>({
    text: `SELECT pg_relation_filenode(${quoteText(table)}) AS file,
                  (pg_relation_size(${quoteText(table)}) / current_setting('block_size')::integer)::integer AS pages`,
  });
  if (!extent) throw new Error(`${table} has no size`);
  return extent;
}

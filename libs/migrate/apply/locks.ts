import { setTimeout as pause } from 'node:timers/promises';
import { isDatabaseError } from '#postgres';
import { quoteText, type Queryable } from '#sql';
import type { Pace } from '../limits.ts';
import { RightOfWay } from './right-of-way.ts';
import { paceOf, type Target } from './target.ts';

/** A lock timeout, a deadlock, and the statement timeout that bounds the taking of several locks. */
const CONTENDED = new Set(['55P03', '40P01', '57014']);

export function isContention(error: unknown): boolean {
  return isDatabaseError(error) && CONTENDED.has(error.code ?? '');
}

/** Runs `attempt` again while it loses to other transactions' locks, with pauses in which their queue can drain. */
export async function retrying<Result>(
  target: Target,
  attempt: () => Promise<Result>,
  attempts = paceOf(target).lockAttempts,
): Promise<Result> {
  const { firstPauseMs, longestPauseMs } = paceOf(target);
  for (let failures = 1; ; failures++) {
    target.signal?.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      if (!isContention(error) || failures >= attempts) throw error;
    }
    await target.progress?.({ message: `Waiting for other transactions to end (try ${failures} of ${attempts})` });
    await pause(Math.min(firstPauseMs * 2 ** (failures - 1), longestPauseMs) * (0.5 + Math.random() / 2));
  }
}

/** The same for an attempt at `tables`. If it loses to imports or exports, they have to make way before the next. */
export async function insisting<Result>(
  target: Target,
  tables: readonly string[],
  attempt: () => Promise<Result>,
): Promise<Result> {
  const way = new RightOfWay(target, tables);
  try {
    return await retrying(target, () =>
      attempt().catch(async (error: unknown) => {
        if (isContention(error)) await way.claim();
        throw error;
      }),
    );
  } finally {
    await way.waive();
  }
}

/** A transaction that has the tables to itself, and never waits long for a lock. `work` may run more than once. */
export function exclusively<Result>(
  target: Target,
  tables: readonly string[],
  work: (transaction: Queryable) => Promise<Result>,
): Promise<Result> {
  const text = lockSql([...new Set(tables)], paceOf(target));
  return insisting(target, tables, () =>
    target.database.transaction(async (transaction) => {
      await transaction.query({ text });
      return work(transaction);
    }),
  );
}

/** The same locks, for a transaction that is under way and cannot be run again. False if they were not to be had. */
export async function seize(target: Target, transaction: Queryable, tables: readonly string[]): Promise<boolean> {
  const text = `SAVEPOINT seize; ${lockSql(tables, paceOf(target))}; SET LOCAL lock_timeout = 0`;
  const attempt = (): Promise<unknown> =>
    transaction.query({ text }).catch(async (error: unknown) => {
      if (isContention(error)) await transaction.query({ text: 'ROLLBACK TO seize' });
      throw error;
    });
  try {
    await retrying(target, attempt);
    return true;
  } catch (error) {
    if (!isContention(error)) throw error;
    return false;
  }
}

function lockSql(tables: readonly string[], { lockTimeoutMs, quietLockTimeoutMs }: Pace): string {
  const settings = `SET LOCAL timezone = 'UTC'; SET LOCAL lock_timeout = ${lockTimeoutMs}`;
  if (tables.length === 0) return settings;
  // The first lock stops no request, and a long wait for it is what makes autovacuum step aside.
  const quietly = `
    SET LOCAL lock_timeout = ${quietLockTimeoutMs};
    LOCK TABLE ${tables.join(', ')} IN SHARE UPDATE EXCLUSIVE MODE`;
  if (tables.length === 1) return `${quietly}; ${settings}; LOCK TABLE ${tables[0]} IN ACCESS EXCLUSIVE MODE`;
  // A request may hold a later table while it waits for an earlier one that is already ours. So the wait for later
  // tables is very short, and on failure all are let go and the one that was busy is asked for first.
  const lockAll = `
    DECLARE
      wanted text[] := ARRAY[${tables.map(quoteText).join(', ')}];
      name text;
    BEGIN
      LOOP
        BEGIN
          SET LOCAL lock_timeout = ${lockTimeoutMs};
          FOREACH name IN ARRAY wanted LOOP
            EXECUTE 'LOCK TABLE ' || name || ' IN ACCESS EXCLUSIVE MODE';
            SET LOCAL lock_timeout = ${Math.ceil(lockTimeoutMs / 20)};
          END LOOP;
          RETURN;
        EXCEPTION WHEN lock_not_available THEN
          IF name = wanted[1] THEN RAISE; END IF;
          wanted := name || array_remove(wanted, name);
        END;
      END LOOP;
    END`;
  return `${quietly};
    SET LOCAL statement_timeout = ${lockTimeoutMs * 4};
    DO ${quoteText(lockAll)};
    SET LOCAL statement_timeout = 0;
    ${settings}`;
}

import { setTimeout as pause } from 'node:timers/promises';
import { Problem } from '#problem';
import { qualify, type Store } from '#sql';
import { flagKeySql, FLAGS, STATE_TABLE, SYSTEM_FORMAT, type TenantState } from '#system-tables';
import type { Lineage } from '../plan/lineage.ts';
import { constant, journalOf, SWITCHED } from './journal.ts';
import { paceOf, type Target } from './target.ts';

/** Where a tenant stands. */
export interface Head extends TenantState {
  readonly lineage: Lineage;
  /** The deployment that was asked about has made its version already. */
  readonly repeated: boolean;
  /** A deployment stopped before its end. */
  readonly unfinished: boolean;
}

const POLL_MS = 100;

/**
 * Runs `work` while nobody else changes the tenant's structure. The lock is the session's, so PostgreSQL frees it when
 * a process dies, and not before that process's last statement has ended.
 */
export async function inTurn<Result>(
  target: Target,
  work: (head: Head) => Promise<Result>,
  deployment?: string,
): Promise<Result> {
  const key = flagKeySql(FLAGS.turn(target.namespace));
  const deadline = Date.now() + paceOf(target).turnWaitMs;
  // A blocking wait would hold a snapshot, which the other deploy's concurrent index build would wait for in turn.
  const tryLock = `SELECT set_config('terrace.turn', pg_try_advisory_lock(${key})::text, true);`;
  for (;;) {
    const head = await queryHead(target, tryLock, `current_setting('terrace.turn')::boolean`, deployment);
    if (head) {
      try {
        return await work(supported(head));
      } finally {
        // A connection that is lost has no lock, and its error would hide the one that matters.
        await target.database.query({ text: `SELECT pg_advisory_unlock(${key})` }).catch(() => undefined);
      }
    }
    if (Date.now() >= deadline) {
      throw new Problem(
        'operation_in_progress',
        'A deploy is under way on this tenant. Try again when it has finished.',
      );
    }
    await pause(POLL_MS, undefined, { signal: target.signal });
  }
}

export async function readHead(store: Store): Promise<Head> {
  const head = await queryHead(store, '', 'true');
  if (!head) throw new Error(`${store.namespace} has no state row`);
  return supported(head);
}

async function queryHead(
  { database, namespace }: Store,
  first: string,
  condition: string,
  deployment?: string,
): Promise<Head | undefined> {
  const journal = journalOf(namespace);
  const [head] = await database.query<Head>({
    text: `${first}
      SELECT format, state.version, state.schema_hash AS "schemaHash", coalesce(lineage, '{}') AS lineage,
             EXISTS (SELECT FROM ${journal} WHERE id = ${constant(deployment)} AND ${SWITCHED}) AS repeated,
             EXISTS (SELECT FROM ${journal} WHERE finished_at IS NULL) AS unfinished
      FROM ${qualify(namespace, STATE_TABLE)} AS state
      LEFT JOIN ${journal} AS journal ON journal.version = state.version AND ${SWITCHED}
      WHERE ${condition}`,
  });
  return head;
}

function supported(head: Head): Head {
  if (head.format <= SYSTEM_FORMAT) return head;
  const detail = `The tenant's tables have format ${head.format}, and this Terrace knows only ${SYSTEM_FORMAT}. Upgrade Terrace.`;
  throw new Problem('invalid_state', detail);
}

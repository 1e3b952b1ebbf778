import type { Outbox } from '#events';
import { isDatabaseError } from '#postgres';
import { limitExceeded } from '#problem';
import { qualify, type Queryable } from '#sql';
import { STATE_TABLE } from '#system-tables';
import type { Origin } from '#telemetry';
import { HEADS, QUEUED } from './heads.ts';
import { BACKOFF_SECONDS, JOB_INTERRUPTIONS, LEASE_SECONDS } from './limits.ts';
import type { RunAttempt, RunError, RunInput, RunStatus } from './run.ts';
import { ATTEMPTS_TABLE, RUNS_TABLE } from './tables.ts';

const UNIQUE_VIOLATION = '23505';
const LEASE_END = `clock_timestamp() + interval '${LEASE_SECONDS} seconds'`;
/** The run `$2` of the tenant `$1`, for as long as its attempt `$3` holds it. */
const HELD = `tenant_id = $1 AND id = $2 AND attempts = $3 AND status = 'running'`;
const LEASE_COLUMNS =
  'tenant_id AS "tenantId", id, attempts AS attempt, failures, interruptions, started_at AS "startedAt"';
const WORKER_LOST: RunError = { code: 'unavailable', message: 'The worker stopped answering.' };

/** One attempt's hold on a run. */
export interface Lease {
  readonly tenantId: string;
  readonly id: string;
  readonly attempt: number;
  readonly failures: number;
  readonly interruptions: number;
  readonly startedAt: Date;
}

export interface ClaimedRun extends Lease, RunInput, Origin {
  readonly name: string;
  /** Of the schema that is deployed now. */
  readonly schemaHash: string | null;
}

/** A failure is the job's fault, and costs one of its `attempts`. An interruption is not, and does not. */
export type Ending =
  | { readonly outcome: 'succeeded' }
  | { readonly outcome: 'failed'; readonly error: RunError; readonly attempts: number }
  | { readonly outcome: 'interrupted'; readonly error: RunError };

/**
 * Starts a due run on a lane, unless the lane is taken. The job is drawn by lot, so that the backlog of one does not
 * hold up the tenant's others. Each job's runs start in the order in which they fell due.
 */
export async function claimRun(
  { database, namespace, tenantId }: Outbox,
  lane: number,
): Promise<ClaimedRun | undefined> {
  try {
    const [run] = await database.query<ClaimedRun>({
      text: `WITH RECURSIVE ${HEADS},
                  drawn AS MATERIALIZED (SELECT name FROM heads WHERE due_at <= now() ORDER BY random() LIMIT 1)
             UPDATE ${RUNS_TABLE}
                SET status = 'running', lane = $2, attempts = attempts + 1, started_at = now(), due_at = ${LEASE_END}
              WHERE ctid = (SELECT ctid FROM ${QUEUED} AND name = (SELECT name FROM drawn) AND due_at <= now()
                             ORDER BY due_at, id LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED)
                AND NOT EXISTS (SELECT FROM ${RUNS_TABLE} WHERE tenant_id = $1 AND status = 'running' AND lane = $2)
             RETURNING ${LEASE_COLUMNS}, name, args::text, event::text, request_id AS "requestId", traceparent,
                       (SELECT schema_hash FROM ${qualify(namespace, STATE_TABLE)}) AS "schemaHash"`,
      values: [tenantId, lane],
    });
    return run;
  } catch (error) {
    // Two turns of one lane can meet, after the queue has lost the first.
    if (isDatabaseError(error) && error.code === UNIQUE_VIOLATION) return undefined;
    throw error;
  }
}

/** False once the run has been cancelled, or given to another attempt. */
export async function renewLease(database: Queryable, { tenantId, id, attempt }: Lease): Promise<boolean> {
  const text = `UPDATE ${RUNS_TABLE} SET due_at = ${LEASE_END} WHERE ${HELD} RETURNING 1`;
  return (await database.query({ text, values: [tenantId, id, attempt] })).length > 0;
}

/**
 * Records an attempt, and tells whether it still held its run. One that did not changes nothing but the log: it was
 * cancelled, unless whoever took its lease has recorded it already. The run is locked for that, since a restore or a
 * purge may be deleting it.
 */
export async function endAttempt(
  database: Queryable,
  lease: Lease,
  ending: Ending,
  logs: RunAttempt['logs'],
): Promise<boolean> {
  const { status, pauseSeconds, error } = sequelOf(lease, ending);
  const ended = await database.query({
    text: `WITH ended AS (
             UPDATE ${RUNS_TABLE}
                SET status = $4, lane = NULL, error = $6, due_at = clock_timestamp() + make_interval(secs => $5),
                    finished_at = CASE WHEN $5 IS NULL THEN clock_timestamp() END,
                    failures = failures + ($7 = 'failed')::integer,
                    interruptions = interruptions + ($7 = 'interrupted')::integer
              WHERE ${HELD} RETURNING error
           ), lost AS (
             SELECT FROM ${RUNS_TABLE} WHERE tenant_id = $1 AND id = $2 AND NOT EXISTS (SELECT FROM ended) FOR KEY SHARE
           ), recorded AS (
             INSERT INTO ${ATTEMPTS_TABLE} (tenant_id, run_id, number, outcome, error, logs, started_at, finished_at)
             SELECT $1, $2, $3, CASE WHEN EXISTS (SELECT FROM ended) THEN $7 ELSE 'cancelled' END,
                    (SELECT error FROM ended), $8, $9, clock_timestamp()
              WHERE EXISTS (SELECT FROM ended) OR EXISTS (SELECT FROM lost)
                 ON CONFLICT DO NOTHING
           )
           SELECT FROM ended`,
    values: [
      lease.tenantId,
      lease.id,
      lease.attempt,
      status,
      pauseSeconds,
      error && JSON.stringify(error),
      ending.outcome,
      JSON.stringify(logs),
      lease.startedAt.toISOString(),
    ],
  });
  return ended.length > 0;
}

function sequelOf(lease: Lease, ending: Ending): { status: RunStatus; pauseSeconds?: number; error?: RunError } {
  if (ending.outcome === 'succeeded') return { status: 'succeeded' };
  const { error } = ending;
  if (ending.outcome === 'failed') {
    const isLast = lease.failures + 1 >= ending.attempts;
    return isLast ? { status: 'failed', error } : { status: 'queued', pauseSeconds: backoff(lease.failures), error };
  }
  if (lease.interruptions + 1 >= JOB_INTERRUPTIONS.max) {
    const { code, message } = limitExceeded(JOB_INTERRUPTIONS, error.message);
    return { status: 'failed', error: { code, message } };
  }
  return { status: 'queued', pauseSeconds: lease.interruptions === 0 ? 0 : backoff(lease.interruptions - 1), error };
}

/** The jitter keeps runs that failed together from coming back together. */
function backoff(retries: number): number {
  return Math.min(BACKOFF_SECONDS.first * 2 ** retries, BACKOFF_SECONDS.longest) * (0.9 + Math.random() / 5);
}

/** Takes back the runs of workers that have died or stalled. */
export function reclaimRuns({ database, tenantId }: Outbox): Promise<void> {
  return database.transaction(async (transaction) => {
    const lapsed = await transaction.query<Lease>({
      text: `SELECT ${LEASE_COLUMNS} FROM ${RUNS_TABLE}
              WHERE tenant_id = $1 AND status = 'running' AND due_at <= now() FOR NO KEY UPDATE SKIP LOCKED`,
      values: [tenantId],
    });
    for (const lease of lapsed)
      await endAttempt(transaction, lease, { outcome: 'interrupted', error: WORKER_LOST }, []);
  });
}

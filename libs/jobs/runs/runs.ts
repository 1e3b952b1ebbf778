import type { Outbox } from '#events';
import { Problem } from '#problem';
import type { Queryable } from '#sql';
import { FAILED_JOB_RETENTION, JOB_RETENTION } from './limits.ts';
import type { Run, RunAttempt, RunInput, RunStatus } from './run.ts';
import { ATTEMPTS_TABLE, RUNS_TABLE } from './tables.ts';

const SWEEP_BATCH = 5000;

const COLUMNS = `id, name, trigger, status, key, attempts, error, request_id AS "requestId", created_at AS "createdAt",
  CASE WHEN status = 'queued' THEN due_at END AS "nextAttemptAt", started_at AS "startedAt", finished_at AS "finishedAt"`;
const CHOSEN = `${RUNS_TABLE} WHERE tenant_id = $1 AND ($2::text IS NULL OR status = $2) AND ($3::text IS NULL OR name = $3)`;

export interface RunFilter {
  readonly status?: RunStatus | undefined;
  readonly name?: string | undefined;
}

interface Transition {
  readonly from: readonly RunStatus[];
  /** The status of the runs that it is applied to together. */
  readonly inBulk: RunStatus;
  readonly done: string;
  readonly set: string;
}

const TRANSITIONS = {
  // A run that never started gives up its key, which another may hold by now.
  retry: {
    from: ['failed', 'cancelled'],
    inBulk: 'failed',
    done: 'retried',
    set: `status = 'queued', due_at = now(), finished_at = NULL, failures = 0, interruptions = 0,
          key = CASE WHEN attempts > 0 THEN key END`,
  },
  // The worker of a running one finds that it has lost its lease, and can no longer commit.
  cancel: {
    from: ['queued', 'running'],
    inBulk: 'queued',
    done: 'cancelled',
    set: `status = 'cancelled', due_at = NULL, lane = NULL, finished_at = now()`,
  },
} satisfies Record<string, Transition>;

export type RunChange = keyof typeof TRANSITIONS;

/** Newest first. */
export function listRuns(
  { database, tenantId }: Outbox,
  { status, name }: RunFilter,
  { before, limit }: { readonly before: string | undefined; readonly limit: number },
): Promise<Run[]> {
  return database.query<Run>({
    text: `SELECT ${COLUMNS} FROM ${CHOSEN} AND ($4::uuid IS NULL OR id < $4) ORDER BY id DESC LIMIT $5`,
    values: [tenantId, status, name, before, limit],
  });
}

export function countRuns(
  { database, tenantId }: Outbox,
  { status, name }: RunFilter = {},
): Promise<{ name: string; status: RunStatus; count: number }[]> {
  const text = `SELECT name, status, count(*)::integer FROM ${CHOSEN} GROUP BY name, status`;
  return database.query({ text, values: [tenantId, status, name] });
}

export async function findRun({ database, tenantId }: Outbox, id: string): Promise<Run & RunInput> {
  const [run] = await database.query<Run & RunInput>({
    text: `SELECT ${COLUMNS}, args::text, event::text FROM ${RUNS_TABLE} WHERE tenant_id = $1 AND id = $2`,
    values: [tenantId, id],
  });
  if (!run) throw new Problem('not_found', `There is no job ${id}.`);
  return run;
}

/** Those that have ended, oldest first. */
export function listAttempts(
  { database, tenantId }: Outbox,
  id: string,
  { after, limit }: { readonly after: string | undefined; readonly limit: number },
): Promise<(RunAttempt & { total: number })[]> {
  const ofRun = `${ATTEMPTS_TABLE} WHERE tenant_id = $1 AND run_id = $2`;
  return database.query({
    text: `SELECT number, outcome, error, logs, started_at AS "startedAt", finished_at AS "finishedAt",
                  (SELECT count(*) FROM ${ofRun})::integer AS total
             FROM ${ofRun} AND number > $3::bigint ORDER BY number LIMIT $4`,
    values: [tenantId, id, after ?? 0, limit],
  });
}

/** Mark the tenant afterwards. */
export async function changeRun(outbox: Outbox, change: RunChange, id: string): Promise<void> {
  const { from, done, set } = TRANSITIONS[change];
  const changed = await outbox.database.query({
    text: `UPDATE ${RUNS_TABLE} SET ${set} WHERE tenant_id = $1 AND id = $2 AND status = ANY ($3) RETURNING 1`,
    values: [outbox.tenantId, id, from],
  });
  if (changed.length > 0) return;
  const { status } = await findRun(outbox, id);
  throw new Problem(
    'invalid_state',
    `Only a ${from.join(' or ')} job can be ${done}. The status of this one is ${status}.`,
  );
}

/** Retries all that failed or cancels all that are queued, of one job or of all, and gives their number. */
export async function changeRuns(
  { database, tenantId }: Outbox,
  change: RunChange,
  name: string | undefined,
): Promise<number> {
  const { inBulk, set } = TRANSITIONS[change];
  const [changed] = await database.query<{ count: number }>({
    text: `WITH changed AS (
             UPDATE ${RUNS_TABLE} SET ${set}
              WHERE ctid = ANY (ARRAY(SELECT ctid FROM ${CHOSEN} FOR NO KEY UPDATE SKIP LOCKED)) RETURNING 1
           )
           SELECT count(*)::integer FROM changed`,
    values: [tenantId, inBulk, name],
  });
  return changed?.count ?? 0;
}

/** Deletes the runs of a database that are past retention, with their logs. */
export async function sweepRuns(database: Queryable, signal?: AbortSignal): Promise<void> {
  for (let deleted = SWEEP_BATCH; deleted === SWEEP_BATCH && !signal?.aborted;) {
    const rows = await database.query({
      text: `DELETE FROM ${RUNS_TABLE} WHERE ctid = ANY (ARRAY(
               SELECT ctid FROM ${RUNS_TABLE}
                WHERE finished_at < now() - make_interval(days => CASE status WHEN 'failed' THEN $1::integer ELSE $2 END)
                LIMIT ${SWEEP_BATCH} FOR UPDATE SKIP LOCKED))
             RETURNING 1`,
      values: [FAILED_JOB_RETENTION.max, JOB_RETENTION.max],
    });
    deleted = rows.length;
  }
}

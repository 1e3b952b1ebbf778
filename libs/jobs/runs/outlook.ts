import { LONG_QUEUE, RECOUNT_MS, type Outbox } from '#events';
import { qualify, type Queryable } from '#sql';
import { STATE_TABLE } from '#system-tables';
import { HEADS, QUEUED } from './heads.ts';
import { QUEUES_TABLE, RUNS_TABLE, SCHEDULES_TABLE } from './tables.ts';

const RUNNING = `${RUNS_TABLE} WHERE tenant_id = $1 AND status = 'running'`;

/** Enough to tell that a tenant has nothing to do with jobs, as most have not. */
export interface Glance {
  readonly schemaHash: string | null;
  readonly hasRuns: boolean;
  readonly hasSchedules: boolean;
}

export async function glanceAtJobs({ database, namespace, tenantId }: Outbox): Promise<Glance> {
  const [glance] = await database.query<Glance>({
    text: `SELECT schema_hash AS "schemaHash",
                  EXISTS (SELECT FROM ${SCHEDULES_TABLE} WHERE tenant_id = $1) AS "hasSchedules",
                  EXISTS (SELECT FROM ${QUEUED}) OR EXISTS (SELECT FROM ${RUNNING})
                    OR EXISTS (SELECT FROM ${QUEUES_TABLE} WHERE tenant_id = $1 AND waiting > 0) AS "hasRuns"
             FROM ${qualify(namespace, STATE_TABLE)}`,
    values: [tenantId],
  });
  if (!glance) throw new Error(`${namespace} has no state row`);
  return glance;
}

/** A tenant's unfinished runs. The times are not positive for what is due, and null when there is no such run. */
export interface Outlook {
  readonly waiting: number;
  /** False when `waiting` is from an earlier look. */
  readonly isCounted: boolean;
  /** How many could start now, counted no further than there are lanes. */
  readonly due: number;
  readonly firstDueAt: Date | null;
  readonly firstDueInMs: number | null;
  readonly busyLanes: readonly number[];
  readonly firstLeaseEndsInMs: number | null;
}

/** It also stores the queue's length, for `enqueueRun` to go by. */
export async function readOutlook({ database, tenantId }: Outbox, lanes: number): Promise<Outlook> {
  const [outlook] = await database.query<Outlook>({
    text: `WITH RECURSIVE ${HEADS}, recent AS (
             SELECT waiting FROM ${QUEUES_TABLE}
              WHERE tenant_id = $1 AND waiting >= ${LONG_QUEUE} AND EXISTS (SELECT FROM heads)
                AND counted_at > now() - interval '${RECOUNT_MS} milliseconds'
           ), counted AS (
             SELECT (SELECT count(*) FROM ${QUEUED})::integer AS waiting WHERE NOT EXISTS (SELECT FROM recent)
           ), stored AS (
             INSERT INTO ${QUEUES_TABLE} AS queue (tenant_id, waiting, counted_at) SELECT $1, waiting, now() FROM counted
                 ON CONFLICT (tenant_id) DO UPDATE SET waiting = excluded.waiting, counted_at = now()
              WHERE queue.waiting <> excluded.waiting OR queue.waiting >= ${LONG_QUEUE}
           )
           SELECT (TABLE recent UNION ALL TABLE counted) AS waiting, EXISTS (SELECT FROM counted) AS "isCounted",
                  (SELECT count(*) FROM heads, LATERAL (
                     SELECT FROM ${QUEUED} AND name = heads.name AND due_at <= now() ORDER BY due_at LIMIT $2
                   ) due)::integer AS due,
                  first.at AS "firstDueAt", (extract(epoch FROM first.at - now()) * 1000)::float8 AS "firstDueInMs",
                  coalesce(running.lanes, '{}') AS "busyLanes",
                  (extract(epoch FROM running.until - now()) * 1000)::float8 AS "firstLeaseEndsInMs"
             FROM (SELECT min(due_at) AS at FROM heads) first,
                  (SELECT array_agg(lane) AS lanes, min(due_at) AS until FROM ${RUNNING}) running`,
    values: [tenantId, lanes],
  });
  if (!outlook) throw new Error('An aggregate gave no row');
  return outlook;
}

/** The tenants of a database with a run that is due. It costs one probe for each job that has a queue. */
export async function tenantsWithDueRuns(database: Queryable): Promise<string[]> {
  const queued = `SELECT tenant_id, name, due_at FROM ${RUNS_TABLE} WHERE status = 'queued'`;
  const first = 'ORDER BY tenant_id, name, due_at LIMIT 1';
  const rows = await database.query<{ id: string }>({
    text: `WITH RECURSIVE heads AS (
             (${queued} ${first})
             UNION ALL
             SELECT next.* FROM heads, LATERAL (${queued} AND (tenant_id, name) > (heads.tenant_id, heads.name) ${first}) next
           )
           SELECT DISTINCT tenant_id AS id FROM heads WHERE due_at <= now()`,
  });
  return rows.map(({ id }) => id);
}

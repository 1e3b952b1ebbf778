import { v7 as timeOrderedId } from 'uuid';
import type { Outbox } from '#events';
import type { Job, JobSchedule, Schema } from '#schema';
import { qualify, type Queryable } from '#sql';
import { STATE_TABLE } from '#system-tables';
import { QUEUES_TABLE, RUNS_TABLE, SCHEDULES_TABLE } from './tables.ts';
import { reviseTimetable, type StoredSchedule, type Timetable } from './timetable.ts';

// Every change of a tenant's schedules first locks its queue's row. Mark the tenant after pausing or resuming.

type TimetableRow = Pick<Timetable, 'now' | 'isHeld'> & (StoredSchedule | { readonly name: null });

export async function readTimetable(database: Queryable, tenantId: string): Promise<Timetable> {
  const rows = await database.query<TimetableRow>({
    text: `SELECT statement_timestamp() AS now, coalesce(queue.schedules_paused, false) AS "isHeld",
                  schedule.name, cron, time_zone AS "timeZone", paused, next_at AS "nextAt",
                  last_fired_at AS "lastFiredAt", last_run_id AS "lastRunId", run.due_at IS NOT NULL AS "isBusy"
             FROM (SELECT) one
             LEFT JOIN ${QUEUES_TABLE} queue ON queue.tenant_id = $1
             LEFT JOIN ${SCHEDULES_TABLE} schedule ON schedule.tenant_id = $1
             LEFT JOIN ${RUNS_TABLE} run ON run.tenant_id = $1 AND run.id = last_run_id`,
    values: [tenantId],
  });
  const [first] = rows;
  if (!first) throw new Error('An outer join gave no row');
  return { now: first.now, isHeld: first.isHeld, schedules: rows.filter((row) => row.name !== null) };
}

/**
 * Fires what is due, and gives the time until the next firing. A run and its schedule's next time commit together, so
 * a firing happens once however many workers come for it. `schema` may be a moment old.
 */
export async function tendSchedules(
  { database, namespace, tenantId }: Outbox,
  schema: Schema,
  schemaOf: (hash: string | null) => Promise<Schema>,
): Promise<number | undefined> {
  const glance = await readTimetable(database, tenantId);
  const { schedules, isChanged } = reviseTimetable(glance, schema);
  if (!isChanged) return untilFirst(schedules, glance.now);
  return database.transaction(async (transaction) => {
    await lockQueue(transaction, tenantId);
    const timetable = await readTimetable(transaction, tenantId);
    const [state] = await transaction.query<{ hash: string | null }>({
      text: `SELECT schema_hash AS hash FROM ${qualify(namespace, STATE_TABLE)}`,
    });
    const revision = reviseTimetable(timetable, await schemaOf(state?.hash ?? null));
    const rows = revision.schedules.map((schedule) => ({
      ...schedule,
      runId: revision.fired.includes(schedule.name) ? timeOrderedId() : null,
    }));
    await transaction.query({
      text: STORE_REVISION,
      values: [tenantId, JSON.stringify(rows), timetable.now.toISOString()],
    });
    return untilFirst(revision.schedules, timetable.now);
  });
}

const STORE_REVISION = `
  WITH revised AS (
    SELECT * FROM json_to_recordset($2) given (name text, cron text, "timeZone" text, "nextAt" timestamptz, "runId" uuid)
  ), removed AS (
    DELETE FROM ${SCHEDULES_TABLE} WHERE tenant_id = $1 AND name NOT IN (SELECT name FROM revised)
  ), fired AS (
    INSERT INTO ${RUNS_TABLE} (tenant_id, id, name, trigger, created_at, due_at)
    SELECT $1, "runId", name, 'schedule', $3::timestamptz, $3::timestamptz FROM revised WHERE "runId" IS NOT NULL
  )
  INSERT INTO ${SCHEDULES_TABLE} AS schedule (tenant_id, name, cron, time_zone, next_at, last_run_id, last_fired_at)
  SELECT $1, name, cron, "timeZone", "nextAt", "runId", CASE WHEN "runId" IS NOT NULL THEN $3::timestamptz END FROM revised
      ON CONFLICT (tenant_id, name) DO UPDATE
     SET cron = excluded.cron, time_zone = excluded.time_zone, next_at = excluded.next_at,
         last_run_id = coalesce(excluded.last_run_id, schedule.last_run_id),
         last_fired_at = coalesce(excluded.last_fired_at, schedule.last_fired_at)`;

function untilFirst(schedules: readonly StoredSchedule[], now: Date): number | undefined {
  const times = schedules.flatMap(({ nextAt }) => nextAt?.getTime() ?? []);
  return times.length === 0 ? undefined : Math.min(...times) - now.getTime();
}

/** Holds or releases all of a tenant's schedules, those of later deploys too. It is one statement. */
export async function setSchedulesPaused(database: Queryable, tenantId: string, paused: boolean): Promise<void> {
  await database.query({
    // Without a next firing, a schedule that is resumed starts from the present.
    text: `WITH changed AS (
             INSERT INTO ${QUEUES_TABLE} (tenant_id, schedules_paused) VALUES ($1, $2)
                 ON CONFLICT (tenant_id) DO UPDATE SET schedules_paused = $2
             RETURNING schedules_paused
           )
           UPDATE ${SCHEDULES_TABLE} SET next_at = NULL FROM changed WHERE tenant_id = $1 AND schedules_paused`,
    values: [tenantId, paused],
  });
}

/** The same for one. */
export function setSchedulePaused(
  { database, tenantId }: Outbox,
  { name, cron, timeZone }: Pick<Job, 'name'> & JobSchedule,
  paused: boolean,
): Promise<void> {
  return database.transaction(async (transaction) => {
    await lockQueue(transaction, tenantId);
    await transaction.query({
      text: `INSERT INTO ${SCHEDULES_TABLE} AS schedule (tenant_id, name, cron, time_zone, paused)
             VALUES ($1, $2, $3, $4, $5) ON CONFLICT (tenant_id, name)
             DO UPDATE SET paused = $5, next_at = CASE WHEN NOT $5 THEN schedule.next_at END`,
      values: [tenantId, name, cron, timeZone, paused],
    });
  });
}

async function lockQueue(transaction: Queryable, tenantId: string): Promise<void> {
  await transaction.query({
    text: `INSERT INTO ${QUEUES_TABLE} AS queue (tenant_id) VALUES ($1)
               ON CONFLICT (tenant_id) DO UPDATE SET waiting = queue.waiting`,
    values: [tenantId],
  });
}

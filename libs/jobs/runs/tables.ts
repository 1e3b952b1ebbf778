import { STREAMS_TABLE } from '#events';
import { EVENTS_SCHEMA } from '#system-tables';

export const RUNS_TABLE = `${EVENTS_SCHEMA}.job_runs`;
export const ATTEMPTS_TABLE = `${EVENTS_SCHEMA}.job_attempts`;
export const SCHEDULES_TABLE = `${EVENTS_SCHEMA}.job_schedules`;
/** A row for each tenant that has had a job. */
export const QUEUES_TABLE = `${EVENTS_SCHEMA}.job_queues`;

/** A run holds its key only until it first starts: what is enqueued after that may be news to it. */
export const HOLDS_KEY = `status = 'queued' AND attempts = 0 AND key IS NOT NULL`;

// `due_at` is when a queued run may start, and when the lease of a running one ends. `attempts` only grows, and fences
// out a worker that has lost its lease. A running run holds one of its tenant's lanes, which bounds how many there are.
// What tenants write is `json`, which keeps every digit, and takes the escapes that `jsonb` refuses.
const TABLES = `
  CREATE TABLE ${RUNS_TABLE} (
    tenant_id     uuid NOT NULL REFERENCES ${STREAMS_TABLE} ON DELETE CASCADE,
    id            uuid NOT NULL,
    name          text NOT NULL,
    trigger       text NOT NULL,
    args          json NOT NULL DEFAULT '{}',
    event         json,
    key           text,
    status        text NOT NULL DEFAULT 'queued',
    due_at        timestamptz,
    lane          integer,
    attempts      integer NOT NULL DEFAULT 0,
    failures      integer NOT NULL DEFAULT 0,
    interruptions integer NOT NULL DEFAULT 0,
    error         json,
    request_id    text,
    traceparent   text,
    created_at    timestamptz NOT NULL DEFAULT clock_timestamp(),
    started_at    timestamptz,
    finished_at   timestamptz,
    PRIMARY KEY (tenant_id, id),
    CHECK ((status IN ('queued', 'running')) = (due_at IS NOT NULL)),
    CHECK ((status = 'running') = (lane IS NOT NULL))
  );
  CREATE INDEX job_runs_queued ON ${RUNS_TABLE} (tenant_id, name, due_at, id) WHERE status = 'queued';
  CREATE INDEX job_runs_failed ON ${RUNS_TABLE} (tenant_id, id) WHERE status = 'failed';
  CREATE UNIQUE INDEX job_runs_lane ON ${RUNS_TABLE} (tenant_id, lane) WHERE status = 'running';
  CREATE UNIQUE INDEX job_runs_key ON ${RUNS_TABLE} (tenant_id, name, key) WHERE ${HOLDS_KEY};

  CREATE TABLE ${ATTEMPTS_TABLE} (
    tenant_id   uuid NOT NULL,
    run_id      uuid NOT NULL,
    number      integer NOT NULL,
    outcome     text NOT NULL,
    error       json,
    logs        json NOT NULL,
    started_at  timestamptz NOT NULL,
    finished_at timestamptz NOT NULL,
    PRIMARY KEY (tenant_id, run_id, number),
    FOREIGN KEY (tenant_id, run_id) REFERENCES ${RUNS_TABLE} ON DELETE CASCADE
  );

  CREATE TABLE ${SCHEDULES_TABLE} (
    tenant_id     uuid NOT NULL REFERENCES ${STREAMS_TABLE} ON DELETE CASCADE,
    name          text NOT NULL,
    cron          text NOT NULL,
    time_zone     text NOT NULL,
    paused        boolean NOT NULL DEFAULT false,
    next_at       timestamptz,
    last_fired_at timestamptz,
    last_run_id   uuid,
    PRIMARY KEY (tenant_id, name)
  );

  CREATE TABLE ${QUEUES_TABLE} (
    tenant_id        uuid PRIMARY KEY REFERENCES ${STREAMS_TABLE} ON DELETE CASCADE,
    schedules_paused boolean NOT NULL DEFAULT false,
    waiting          integer NOT NULL DEFAULT 0,
    counted_at       timestamptz NOT NULL DEFAULT '-infinity'
  )`;

/** The runtimes' login enqueues with a mutation's writes, and ends a run with the job's own. */
export function jobTables(role: string): string[] {
  return [
    TABLES,
    `GRANT SELECT, INSERT, UPDATE ON ${RUNS_TABLE} TO ${role}`,
    `GRANT INSERT ON ${ATTEMPTS_TABLE} TO ${role}`,
    `GRANT SELECT ON ${QUEUES_TABLE} TO ${role}`,
  ];
}

import { quoteText, type Database } from '#sql';
import { EVENTS_SCHEMA, OUTBOX_TABLE, qualifyRoutine, TENANT_ID_FUNCTION } from '#system-tables';
import { readFormat } from './format.ts';

/** One tenant's part of its database's outbox. */
export interface Outbox {
  readonly database: Database;
  readonly namespace: string;
  readonly tenantId: string;
}

/** A row for each tenant. All else that a tenant has in the shared schema refers to it, and goes with it. */
export const STREAMS_TABLE = `${EVENTS_SCHEMA}.streams`;
export const SET_ASIDE_TABLE = `${EVENTS_SCHEMA}.set_aside`;

// `position` is null until the relay has taken the event. The outbox has no foreign key, which every write would lock.
const SHARED_TABLES = `
  CREATE SCHEMA ${EVENTS_SCHEMA};
  CREATE TABLE ${STREAMS_TABLE} (
    tenant_id uuid PRIMARY KEY,
    head      bigint NOT NULL DEFAULT 0,
    swept     bigint NOT NULL DEFAULT 0
  );
  CREATE TABLE ${OUTBOX_TABLE} (
    tenant_id   uuid NOT NULL,
    serial      bigint GENERATED ALWAYS AS IDENTITY,
    position    bigint,
    id          uuid NOT NULL DEFAULT gen_random_uuid(),
    at          timestamptz NOT NULL DEFAULT now(),
    schema_hash text NOT NULL,
    layout      text NOT NULL,
    model       text NOT NULL,
    kind        text NOT NULL,
    record_id   text NOT NULL,
    data        json NOT NULL,
    snapshot    jsonb NOT NULL
  );
  CREATE UNIQUE INDEX outbox_waiting ON ${OUTBOX_TABLE} (tenant_id, serial) WHERE position IS NULL;
  CREATE UNIQUE INDEX outbox_relayed ON ${OUTBOX_TABLE} (tenant_id, position) WHERE position IS NOT NULL`;

export function outboxTables(role: string): string[] {
  return [
    SHARED_TABLES,
    `GRANT USAGE ON SCHEMA ${EVENTS_SCHEMA} TO ${role}`,
    `GRANT SELECT ON ${STREAMS_TABLE} TO ${role}`,
    `GRANT SELECT, INSERT ON ${OUTBOX_TABLE} TO ${role}`,
  ];
}

export const EVENT_ORIGINS = `ALTER TABLE ${OUTBOX_TABLE} ADD COLUMN request_id text, ADD COLUMN traceparent text`;

export function setAsideTables(): string[] {
  return [
    `CREATE TABLE ${SET_ASIDE_TABLE} (
       tenant_id uuid NOT NULL REFERENCES ${STREAMS_TABLE} ON DELETE CASCADE,
       consumer  text NOT NULL,
       after     bigint NOT NULL,
       through   bigint NOT NULL,
       failures  integer NOT NULL,
       due_at    timestamptz NOT NULL,
       PRIMARY KEY (tenant_id, consumer, after)
     )`,
  ];
}

/** The statements that give a new tenant its stream. Run them in the transaction that makes its namespace. */
export function createStream(namespace: string, tenantId: string): string[] {
  return [
    `INSERT INTO ${STREAMS_TABLE} (tenant_id) VALUES (${quoteText(tenantId)}) ON CONFLICT DO NOTHING`,
    `CREATE FUNCTION ${qualifyRoutine(namespace, TENANT_ID_FUNCTION)}() RETURNS uuid
       LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN ${quoteText(tenantId)}::uuid`,
  ];
}

/** Call it once the tenant can no longer write. */
export async function forgetEvents({ database, tenantId }: Outbox): Promise<void> {
  if ((await readFormat(database)) === 0) return;
  const owned = `tenant_id = ${quoteText(tenantId)}`;
  await database.query({
    text: `DELETE FROM ${STREAMS_TABLE} WHERE ${owned};
           DELETE FROM ${OUTBOX_TABLE} WHERE ${owned} AND position IS NULL;
           DELETE FROM ${OUTBOX_TABLE} WHERE ${owned} AND position IS NOT NULL`,
  });
}

import { PAUSED } from '#postgres';
import { qualify, quoteName, quoteText } from '#sql';
import { EVENTS_SCHEMA, IS_PAUSED_FUNCTION, SYSTEM_PREFIX } from '#system-tables';
import { relationOf, type MovedTable } from './moved-tables.ts';

// While a tenant is departing, a trigger notes the key of each row that it writes, and has the transaction hold a shared
// lock. The mover pauses writes by asking for that lock alone: those under way end first, and are noted; later ones are
// refused at once, so that they keep no connection from the reads. The lock is the mover's session's, so a mover that
// dies ends the pause. Only sealing the departure, which it does under the lock, outlasts it.

export const DEPARTURES = `${EVENTS_SCHEMA}.departures`;
export const CHANGES = `${EVENTS_SCHEMA}.departure_changes`;
export const TRIGGER = `${SYSTEM_PREFIX}move`;

const NOTE_CHANGE = `${EVENTS_SCHEMA}.note_change`;
/** Runs as the owner, whose tables the runtimes' login cannot touch. Keys are noted as text that any server reads. */
const AS_OWNER = `SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET datestyle = 'ISO'`;

/** `tenant` is SQL. */
export function pauseLock(tenant: string): string {
  return `hashtextextended('terrace pause ' || ${tenant}, 0)`;
}

/** What a database needs once, before its first departure. */
export const FENCE_SQL = `
  CREATE TABLE ${DEPARTURES} (
    tenant_id   uuid PRIMARY KEY,
    destination text NOT NULL,
    state       text NOT NULL CHECK (state IN ('tracking', 'sealed', 'released'))
  );
  -- A crash of the server ends the move too, so these need not outlive one.
  CREATE UNLOGGED TABLE ${CHANGES} (
    tenant_id uuid NOT NULL,
    relation  text NOT NULL,
    key       text[] NOT NULL
  );
  CREATE INDEX ON ${CHANGES} (tenant_id);

  CREATE FUNCTION ${IS_PAUSED_FUNCTION}(tenant uuid) RETURNS boolean LANGUAGE plpgsql ${AS_OWNER} AS $$
    BEGIN
      IF NOT pg_try_advisory_xact_lock_shared(${pauseLock('tenant')}) THEN RETURN true; END IF;
      -- Only now, or the seal could come between the look and the lock.
      RETURN EXISTS (SELECT FROM ${DEPARTURES} WHERE tenant_id = tenant AND state = 'sealed');
    END $$;

  CREATE FUNCTION ${NOTE_CHANGE}(tenant uuid, relation text, key text[], is_own_table boolean) RETURNS void
  LANGUAGE plpgsql AS $$
    DECLARE
      seen text := (SELECT state FROM ${DEPARTURES} WHERE tenant_id = tenant);
      has_old_snapshot boolean := current_setting('transaction_isolation') <> 'read committed';
    BEGIN
      -- A tenant's own tables have triggers only while it has a departure, which an old snapshot may not show.
      IF seen = 'released' OR seen IS NULL AND NOT (is_own_table AND has_old_snapshot) THEN RETURN; END IF;
      IF seen IS NULL OR ${IS_PAUSED_FUNCTION}(tenant) THEN
        RAISE 'The tenant is being moved.' USING ERRCODE = '${PAUSED}';
      END IF;
      -- This fails if a seal has come since the snapshot.
      IF has_old_snapshot THEN PERFORM FROM ${DEPARTURES} WHERE tenant_id = tenant FOR SHARE; END IF;
      INSERT INTO ${CHANGES} VALUES (tenant, relation, key);
    END $$;
  REVOKE ALL ON FUNCTION ${NOTE_CHANGE} FROM PUBLIC`;

export function changeName({ name, shared }: MovedTable): string {
  return shared ? `${EVENTS_SCHEMA}.${name}` : name;
}

export function keySql({ key }: MovedTable, row: string): string {
  return `ARRAY[${key.map(({ name }) => `${row}.${quoteName(name)}::text`).join(', ')}]::text[]`;
}

/** A shared table's trigger serves all tenants, and stays: to drop it would hold up the readers of them all. */
export function triggerSql(table: MovedTable, namespace: string, place: number): string {
  const { name, shared, ownerOf } = table;
  const handler = shared ? qualify(EVENTS_SCHEMA, `${TRIGGER}_${name}`) : qualify(namespace, `${TRIGGER}_${place}`);
  const note = (row: string): string =>
    `PERFORM ${NOTE_CHANGE}(${ownerOf(row)}, ${quoteText(changeName(table))}, ${keySql(table, row)}, ${!shared})`;
  // An update of a record makes an event even if it changes nothing, and the outbox has no fence of its own.
  const isModel = !shared && !name.startsWith(SYSTEM_PREFIX);
  const body = `
    BEGIN
      ${shared ? `IF NOT EXISTS (SELECT FROM ${DEPARTURES}) THEN RETURN NULL; END IF;` : ''}
      ${isModel ? '' : `IF TG_OP = 'UPDATE' AND OLD *= NEW THEN RETURN NULL; END IF;`}
      IF TG_OP <> 'INSERT' THEN ${note('OLD')}; END IF;
      IF TG_OP = 'INSERT' OR TG_OP = 'UPDATE' AND ${keySql(table, 'NEW')} <> ${keySql(table, 'OLD')} THEN
        ${note('NEW')};
      END IF;
      RETURN NULL;
    END`;
  return `
    CREATE OR REPLACE FUNCTION ${handler}() RETURNS trigger LANGUAGE plpgsql ${AS_OWNER} AS ${quoteText(body)};
    CREATE OR REPLACE TRIGGER ${TRIGGER} AFTER INSERT OR UPDATE OR DELETE ON ${relationOf(table, namespace)}
      FOR EACH ROW EXECUTE FUNCTION ${handler}()`;
}

import { qualify, quoteText, type Queryable } from '#sql';
import { GRANTS_TABLE, OVERRIDES_TABLE, ROLES_TABLE } from './access.ts';
import { CREDENTIALS_TABLE, SESSIONS_TABLE, USERS_TABLE } from './identity.ts';
import { SYSTEM_PREFIX } from './names.ts';
import { EVENTS_SCHEMA } from './outbox.ts';

// Triggers note every change to what a token stands for, in one table for all the tenants of a database. A runtime so
// learns from one statement that thousands of tokens still hold, whoever made a change and whatever became of them.

export const USER_CHANGES_TABLE = `${EVENTS_SCHEMA}.user_changes`;
const NOTE_FUNCTION = `${EVENTS_SCHEMA}.note_user_change`;

/** Far longer than a runtime trusts a token without reading its rows again. */
const KEPT = '10 minutes';
/** A reader that is further behind than this starts afresh. */
const MOST_READ = 5000;

const ANY_WRITE = 'INSERT OR UPDATE OR DELETE';
/** A table, the writes that matter, the column that names the user, and which rows count. */
const WATCHED = [
  [USERS_TABLE, 'UPDATE OR DELETE', 'id', 'true'],
  // This is how an external provider's user is shut out.
  [USERS_TABLE, 'INSERT', 'id', 'NEW.disabled'],
  [SESSIONS_TABLE, 'UPDATE OR DELETE', 'user_id', 'OLD.expires_at > now()'],
  [CREDENTIALS_TABLE, 'UPDATE OR DELETE', 'user_id', "OLD.kind = 'api-key'"],
  [GRANTS_TABLE, ANY_WRITE, 'user_id', 'true'],
  [OVERRIDES_TABLE, ANY_WRITE, 'user_id', 'true'],
  [ROLES_TABLE, ANY_WRITE, '', 'true'],
] as const;

export interface UserChange {
  readonly tenantId: string;
  /** Null for all of the tenant's users. */
  readonly userId: string | null;
}

/** Each note clears away two old ones, so the table needs no sweep. `role` is the runtimes' login, quoted. */
export function userChangeTables(role: string): string[] {
  return [
    `CREATE TABLE ${USER_CHANGES_TABLE} (
       tenant_id   uuid NOT NULL,
       user_id     text,
       transaction xid8 NOT NULL DEFAULT pg_current_xact_id(),
       at          timestamptz NOT NULL DEFAULT clock_timestamp()
     )`,
    `CREATE INDEX user_changes_transaction ON ${USER_CHANGES_TABLE} (transaction)`,
    `CREATE INDEX user_changes_at ON ${USER_CHANGES_TABLE} (at)`,
    `GRANT SELECT ON ${USER_CHANGES_TABLE} TO ${role}`,
    `CREATE FUNCTION ${NOTE_FUNCTION}() RETURNS trigger
       LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
       DECLARE
         changed text;
       BEGIN
         IF TG_ARGV[1] = 'id' THEN changed := coalesce(OLD.id, NEW.id);
         ELSIF TG_ARGV[1] = 'user_id' THEN changed := coalesce(OLD.user_id, NEW.user_id);
         END IF;
         INSERT INTO ${USER_CHANGES_TABLE} (tenant_id, user_id) VALUES (TG_ARGV[0]::uuid, changed);
         DELETE FROM ${USER_CHANGES_TABLE} WHERE ctid = ANY (ARRAY(
           SELECT ctid FROM ${USER_CHANGES_TABLE} WHERE at < now() - interval '${KEPT}'
            ORDER BY at LIMIT 2 FOR UPDATE SKIP LOCKED));
         RETURN NULL;
       END $$`,
    `REVOKE ALL ON FUNCTION ${NOTE_FUNCTION} FROM PUBLIC`,
  ];
}

export function userChangeTriggers(namespace: string, tenantId: string): string[] {
  return WATCHED.map(
    ([table, writes, column, condition], index) =>
      `CREATE TRIGGER ${SYSTEM_PREFIX}note${index} AFTER ${writes} ON ${qualify(namespace, table)} FOR EACH ROW
         ${condition === 'true' ? '' : `WHEN (${condition})`}
         EXECUTE FUNCTION ${NOTE_FUNCTION}(${quoteText(tenantId)}, ${quoteText(column)})`,
  );
}

/**
 * What has been committed since the `snapshot` of an earlier call. `changes` is null when that cannot be told: on the
 * first call, after too many, and when the database has been restored to an earlier time.
 */
export async function readUserChanges(
  database: Queryable,
  snapshot: string | undefined,
): Promise<{ snapshot: string; changes: UserChange[] | null }> {
  const [row] = await database.query<{ snapshot: string; isLater: boolean | null; changes: UserChange[] }>({
    text: `SELECT pg_current_snapshot()::text AS snapshot,
                  pg_snapshot_xmax(pg_current_snapshot()) >= pg_snapshot_xmax($1) AS "isLater",
                  to_json(ARRAY(SELECT change FROM (
                    SELECT DISTINCT tenant_id AS "tenantId", user_id AS "userId" FROM ${USER_CHANGES_TABLE}
                     WHERE transaction >= pg_snapshot_xmin($1) AND NOT pg_visible_in_snapshot(transaction, $1)
                     LIMIT ${MOST_READ + 1}) change)) AS changes`,
    values: [snapshot ?? null],
    prepare: true,
  });
  if (!row) throw new Error('A query with no FROM gave no row');
  return { snapshot: row.snapshot, changes: row.isLater && row.changes.length <= MOST_READ ? row.changes : null };
}

import type { Grant } from '#query';
import type { Role } from '#schema';
import type { Author } from './audit.ts';
import type { Unit } from './realm.ts';

/** What a tenant's admins have given one user, beyond the schema and the user's own row. */
export interface Entitlements {
  /** The roles made through the API that the user's roles and grants lead to. */
  readonly roles: readonly Role[];
  readonly allow: readonly string[];
  readonly deny: readonly string[];
  readonly grants: readonly Grant[];
}

export const GRANT_IS_ACTIVE = 'revoked_at IS NULL AND (expires_at IS NULL OR expires_at > now())';

export const NO_ENTITLEMENTS: Entitlements = { roles: [], allow: [], deny: [], grants: [] };

/** Whether the user may have any. Most have none, and this is far cheaper to ask than what they are. */
export function isEntitledSql({ realm, tables }: Unit, id: string, roles: string): string {
  if (realm.member === 'account') return 'false';
  return `(EXISTS (SELECT FROM ${tables.grants} WHERE user_id = ${id} AND ${GRANT_IS_ACTIVE})
        OR EXISTS (SELECT FROM ${tables.overrides} WHERE user_id = ${id})
        OR EXISTS (SELECT FROM ${tables.roles} WHERE name = ANY (${roles})))`;
}

/** A JSON value for the statement that finds the user, so that it costs no round trip. `id` and `roles` are SQL. */
function entitlementsSql({ realm, tables }: Unit, id: string, roles: string): string {
  if (realm.member === 'account') return `'${JSON.stringify(NO_ENTITLEMENTS)}'::json`;
  return `(
    WITH RECURSIVE granted AS (
      SELECT role, scope, model, floor(extract(epoch FROM expires_at) * 1000) AS "expiresAt"
        FROM ${tables.grants} WHERE user_id = ${id} AND ${GRANT_IS_ACTIVE}
    ), reached AS (
      SELECT name, inherits, permissions FROM ${tables.roles}
       WHERE name = ANY (${roles} || ARRAY(SELECT role FROM granted))
      UNION
      SELECT r.name, r.inherits, r.permissions FROM reached JOIN ${tables.roles} r ON r.name = ANY (reached.inherits)
    )
    SELECT json_build_object(
      'roles', ARRAY(SELECT to_json(reached) FROM reached),
      'grants', ARRAY(SELECT to_json(granted) FROM granted),
      'allow', coalesce(o.allow, '{}'),
      'deny', coalesce(o.deny, '{}')
    ) FROM (SELECT) one LEFT JOIN ${tables.overrides} o ON o.user_id = ${id}
  )`;
}

/** For a user who need not have a row. One who has may be disabled. */
export async function findEntitlements(
  unit: Unit,
  id: string,
  roles: readonly string[],
): Promise<{ entitlements: Entitlements; disabled: boolean }> {
  const [row] = await unit.database.query<{ entitlements: Entitlements; disabled: boolean }>({
    text: `SELECT ${entitlementsSql(unit, '$1::text', '$2::text[]')} AS entitlements,
                  EXISTS (SELECT FROM ${unit.tables.users} WHERE id = $1 AND disabled) AS disabled`,
    values: [id, roles],
    prepare: true,
    convoy: 'read',
  });
  return row ?? { entitlements: NO_ENTITLEMENTS, disabled: false };
}

/** An admin can give a deleted user's id to a new one, who must inherit nothing. Gives what the user lost. */
export async function endEntitlements(
  { realm, database, tables }: Unit,
  { actor }: Author,
  id: string,
): Promise<object> {
  if (realm.member === 'account') return {};
  const [lost] = await database.query({
    text: `WITH dropped AS (DELETE FROM ${tables.overrides} WHERE user_id = $1 RETURNING allow, deny),
                revoked AS (UPDATE ${tables.grants} SET revoked_at = now(), revoked_by = $2
                             WHERE user_id = $1 AND ${GRANT_IS_ACTIVE} RETURNING id)
           SELECT (SELECT to_json(dropped) FROM dropped) AS overrides, ARRAY(SELECT id::text FROM revoked) AS grants`,
    values: [id, JSON.stringify(actor)],
  });
  return lost ?? {};
}

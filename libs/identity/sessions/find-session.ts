import { findEntitlements, isEntitledSql, NO_ENTITLEMENTS, type Entitlements } from '../entitlements.ts';
import type { Unit } from '../realm.ts';
import { USER_COLUMNS, type UserRow } from '../users/user-rows.ts';

export interface Session {
  readonly id: string;
  readonly createdAt: Date;
  readonly expiresAt: Date;
}

export interface OpenSession {
  readonly user: UserRow;
  readonly session: Session;
  readonly entitlements: Entitlements;
}

/** An open session of a user who is not disabled. */
export async function findSession(unit: Unit, userId: string, id: string): Promise<OpenSession | undefined> {
  const { database, tables } = unit;
  const [row] = await database.query<UserRow & { signedInAt: Date; endsAt: Date; isEntitled: boolean }>({
    text: `SELECT ${USER_COLUMNS}, s.created_at AS "signedInAt", s.expires_at AS "endsAt",
                  ${isEntitledSql(unit, '$1', 'u.roles')} AS "isEntitled"
             FROM ${tables.sessions} s JOIN ${tables.users} u ON u.id = s.user_id
            WHERE s.user_id = $1 AND s.id = $2 AND s.expires_at > now() AND NOT u.disabled`,
    values: [userId, id],
    prepare: true,
    convoy: 'read',
  });
  if (!row) return undefined;
  const entitlements = row.isEntitled
    ? (await findEntitlements(unit, userId, row.roles)).entitlements
    : NO_ENTITLEMENTS;
  return { user: row, session: { id, createdAt: row.signedInAt, expiresAt: row.endsAt }, entitlements };
}

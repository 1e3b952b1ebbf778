import { findEntitlements, isEntitledSql, NO_ENTITLEMENTS, type Entitlements } from '../entitlements.ts';
import type { Unit } from '../realm.ts';
import { USER_COLUMNS, type UserRow } from '../users/user-rows.ts';

export interface Session {
  readonly id: string;
  readonly createdAt: Date;
  /** The version of its user's row. Null when the user has entitlements, which can change without it. */
  readonly stamp: string | null;
}

/** An open session of a user who is not disabled. Runtimes ask this every few seconds for each token in use. */
export async function findSession(
  unit: Unit,
  userId: string,
  id: string,
): Promise<{ user: UserRow; session: Session; entitlements: Entitlements } | undefined> {
  const [row] = await unit.database.query<UserRow & { signedInAt: Date; stamp: string | null }>({
    text: `SELECT ${USER_COLUMNS}, s.created_at AS "signedInAt", ${stampSql(unit, '$1')} AS stamp
             FROM ${openSql(unit, '$1', '$2')}`,
    values: [userId, id],
    prepare: true,
    convoy: 'read',
  });
  if (!row) return undefined;
  const { signedInAt: createdAt, stamp } = row;
  const entitlements =
    stamp === null ? (await findEntitlements(unit, userId, row.roles)).entitlements : NO_ENTITLEMENTS;
  return { user: row, session: { id, createdAt, stamp }, entitlements };
}

/** For each of many sessions, in one statement: whether `findSession` is sure to answer as it did before. */
export async function areUnchanged(
  unit: Unit,
  found: readonly { user: UserRow; session: Session }[],
): Promise<boolean[]> {
  const [row] = await unit.database.query<{ stamps: (string | null)[] }>({
    text: `SELECT array_agg((SELECT ${stampSql(unit, 'asked.user_id')} FROM ${openSql(unit, 'asked.user_id', 'asked.id')})
                            ORDER BY place) AS stamps
             FROM unnest($1::text[], $2::uuid[]) WITH ORDINALITY AS asked (user_id, id, place)`,
    values: [found.map(({ user }) => user.id), found.map(({ session }) => session.id)],
    prepare: true,
  });
  return found.map(({ session: { stamp } }, index) => stamp !== null && stamp === row?.stamps[index]);
}

function openSql({ tables }: Unit, userId: string, id: string): string {
  return `${tables.sessions} s JOIN ${tables.users} u ON u.id = s.user_id
    WHERE s.user_id = ${userId} AND s.id = ${id} AND s.expires_at > now() AND NOT u.disabled`;
}

function stampSql(unit: Unit, userId: string): string {
  return `CASE WHEN NOT ${isEntitledSql(unit, userId, 'u.roles')} THEN u.xmin::text END`;
}

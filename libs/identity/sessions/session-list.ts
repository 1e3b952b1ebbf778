import { auditSelf } from '../audit.ts';
import { voidTokens } from '../one-time-tokens.ts';
import { inTransaction, unitOf, type Realm, type Unit, type Visit } from '../realm.ts';

export interface SessionView {
  readonly id: string;
  /** `password`, `magic-link`, or `provider:` and a provider's name. */
  readonly method: string;
  readonly address: string | null;
  readonly userAgent: string | null;
  readonly createdAt: Date;
  readonly refreshedAt: Date;
  readonly expiresAt: Date;
  readonly current: boolean;
}

export function listSessions(realm: Realm, userId: string, currentId = ''): Promise<SessionView[]> {
  const { database, tables } = unitOf(realm);
  return database.query<SessionView>({
    text: `SELECT id, method, address, user_agent AS "userAgent", created_at AS "createdAt",
                  refreshed_at AS "refreshedAt", expires_at AS "expiresAt", id::text = $2 AS current
             FROM ${tables.sessions}
            WHERE user_id = $1 AND expires_at > now()
            ORDER BY created_at DESC`,
    values: [userId, currentId],
  });
}

/** False when the user has no such session. */
export async function endSession(realm: Realm, visit: Visit, userId: string, sessionId: string): Promise<boolean> {
  const ended = await inTransaction(realm, async (unit) => {
    if (!(await deleteSession(unit, userId, sessionId))) return false;
    await auditSelf(unit, visit, userId, 'sign_out', { sessionId });
    return true;
  });
  if (ended) await realm.services.userChanged(realm.id, userId);
  return ended;
}

export async function deleteSession({ database, tables }: Unit, userId: string, sessionId: string): Promise<boolean> {
  const deleted = await database.query({
    text: `DELETE FROM ${tables.sessions} WHERE user_id = $1 AND id = $2 RETURNING 1`,
    values: [userId, sessionId],
  });
  return deleted.length > 0;
}

/** Ends the user's sessions, the sign-ins under way, and the links already mailed. */
export async function signOutEverywhere(unit: Unit, userId: string, keptSessionId = ''): Promise<void> {
  const { database, tables } = unit;
  await database.query({ text: `UPDATE ${tables.users} SET epoch = epoch + 1 WHERE id = $1`, values: [userId] });
  await database.query({
    text: `DELETE FROM ${tables.sessions} WHERE user_id = $1 AND id::text <> $2`,
    values: [userId, keptSessionId],
  });
  await voidTokens(unit, userId);
}

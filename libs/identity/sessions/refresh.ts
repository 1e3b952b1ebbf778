import { Problem } from '#problem';
import { writeAudit } from '../audit.ts';
import { inTransaction, type Realm, type Unit, type Visit } from '../realm.ts';
import { lockUser } from '../users/user-rows.ts';
import { positionOf, type RefreshPosition } from './refresh-tokens.ts';
import { deleteSession, endSession } from './session-list.ts';
import { checkStanding, tokensFor, type SignedIn } from './sign-in.ts';

export async function refresh(realm: Realm, visit: Visit, refreshToken: string): Promise<SignedIn> {
  const position = await positionOf(realm, refreshToken);
  if (!position) throw sessionEnded();
  const { userId, sessionId } = position;
  const user = await inTransaction(realm, async (unit) => {
    const locked = await lockUser(unit, { id: userId });
    if (!locked) throw sessionEnded();
    checkStanding(realm, locked);
    if (await advance(unit, position)) return locked;
    // Two parties hold this session, and there is no telling which is the thief.
    await deleteSession(unit, userId, sessionId);
    const entry = { recordId: userId, action: 'refresh_token_reused', after: JSON.stringify({ sessionId }) };
    await writeAudit(unit, { ...visit, actor: { type: 'anonymous', id: null } }, entry);
    return undefined;
  });
  if (user) return tokensFor(realm, user, { ...position, generation: position.generation + 1 });
  await realm.services.userChanged(realm.id, userId);
  throw new Problem('invalid_token', 'The refresh token was used before, so its session has ended. Sign in again.');
}

/** It succeeds when the session has ended already. */
export async function logout(realm: Realm, visit: Visit, refreshToken: string): Promise<void> {
  const position = await positionOf(realm, refreshToken);
  if (position) await endSession(realm, visit, position.userId, position.sessionId);
}

export function sessionEnded(): Problem {
  return new Problem('invalid_token', 'The session has ended, or is not one of this API. Sign in again.');
}

/** Moves the session past the token. True also when another tab did just that a moment ago, and false for reuse. */
async function advance({ realm, database, tables }: Unit, position: RefreshPosition): Promise<boolean> {
  const { userId, sessionId, generation } = position;
  const [session] = await database.query<{ generation: number; inGrace: boolean }>({
    text: `SELECT generation, refreshed_at > now() - make_interval(secs => $3) AS "inGrace"
             FROM ${tables.sessions} WHERE user_id = $1 AND id = $2 AND expires_at > now()`,
    values: [userId, sessionId, realm.settings.refreshGraceSeconds],
  });
  if (!session) throw sessionEnded();
  if (session.generation !== generation) return session.generation === generation + 1 && session.inGrace;
  await database.query({
    text: `UPDATE ${tables.sessions}
              SET generation = generation + 1, refreshed_at = now(), expires_at = now() + make_interval(secs => $3)
            WHERE user_id = $1 AND id = $2`,
    values: [userId, sessionId, realm.settings.refreshTokenSeconds],
  });
  return true;
}

import { validate as isUuid } from 'uuid';
import { invalidFields, Problem } from '#problem';
import { auditSelf } from '../audit.ts';
import { identify } from '../callers.ts';
import { checkPassword } from '../passwords/check-password.ts';
import { inTransaction, unitOf, type Realm, type Unit, type Visit } from '../realm.ts';
import { lockUser, type UserRow } from '../users/user-rows.ts';
import { findSession, type Session } from './find-session.ts';
import { sessionEnded } from './refresh.ts';
import { endSession, signOutEverywhere } from './session-list.ts';

const RECENT_MINUTES = 10;

/** A request by someone who signed in. Only such a request can manage credentials, so a key can never mint another. */
export interface SessionCall {
  readonly realm: Realm;
  readonly visit: Visit;
  readonly user: UserRow;
  readonly session: Session;
}

export async function sessionCall(realm: Realm, visit: Visit, token: string): Promise<SessionCall> {
  const caller = await identify(realm, token);
  if (caller.via === 'session') return { realm, visit, user: caller.user, session: caller.session };
  throw new Problem('forbidden', 'Only the access token of a session can do this. Sign in first.');
}

/** For a caller whose session is proved by something other than an access token. */
export async function resumeSession(
  realm: Realm,
  userId: string,
  sessionId: string,
): Promise<Pick<SessionCall, 'user' | 'session'>> {
  const open = await findSession(unitOf(realm), userId, sessionId);
  if (!open) throw sessionEnded();
  return { user: open.user, session: open.session };
}

/** Changes the user, provided that the session is still open once the user is locked. */
export async function inSession<Result>(
  { realm, user: { id }, session }: SessionCall,
  work: (unit: Unit, user: UserRow) => Promise<Result>,
): Promise<Result> {
  const result = await inTransaction(realm, async (unit) => {
    await lockUser(unit, { id });
    const open = await findSession(unit, id, session.id);
    if (!open) throw sessionEnded();
    return work(unit, open.user);
  });
  await realm.services.userChanged(realm.id, id);
  return result;
}

/** A stolen token must not be enough to take a user over. One who has no password must have signed in lately. */
export async function reauthenticate(call: SessionCall, currentPassword: string | undefined): Promise<void> {
  const { realm, visit, user, session } = call;
  if (user.passwordHash !== null && realm.settings.password) {
    if (currentPassword === undefined)
      throw invalidFields([{ field: 'currentPassword', code: 'required', message: 'is required' }]);
    await checkPassword(realm, visit, { id: user.id }, currentPassword);
  } else if (Date.now() - session.createdAt.getTime() > RECENT_MINUTES * 60_000) {
    throw new Problem('forbidden', `This needs a sign-in from the last ${RECENT_MINUTES} minutes. Sign in again.`);
  }
}

export async function revokeSession({ realm, visit, user }: SessionCall, sessionId: string): Promise<void> {
  if (isUuid(sessionId) && (await endSession(realm, visit, user.id, sessionId))) return;
  throw new Problem('not_found', 'You have no session with this id.');
}

export function revokeOtherSessions(call: SessionCall): Promise<void> {
  return inSession(call, async (unit, user) => {
    await signOutEverywhere(unit, user.id, call.session.id);
    await auditSelf(unit, call.visit, user.id, 'revoke_sessions');
  });
}

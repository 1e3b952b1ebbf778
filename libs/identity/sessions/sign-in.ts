import { randomUUID } from 'node:crypto';
import { Problem } from '#problem';
import { randomToken } from '#secrets';
import { auditSelf } from '../audit.ts';
import { SESSIONS } from '../limits.ts';
import { issueToken, readToken, spendToken, spentToken } from '../one-time-tokens.ts';
import { inTransaction, unitOf, type Realm, type Unit, type Visit } from '../realm.ts';
import { sweepSoon } from '../sweep.ts';
import { checkSecondFactor } from '../totp/codes.ts';
import { findUser, lockUser, updateUser, type UserRow } from '../users/user-rows.ts';
import { userView, type UserView } from '../users/user-view.ts';
import { signAccessToken } from './access-tokens.ts';
import { refreshTokenAt, type RefreshPosition } from './refresh-tokens.ts';

const USER_AGENT_LENGTH = 256;

export interface SignedIn {
  readonly accessToken: string;
  readonly refreshToken: string;
  /** Seconds until the access token expires. */
  readonly expiresIn: number;
  readonly user: UserView;
}

/** Every way of signing in ends here once its own proof is checked, so none can skip the second factor. */
export async function signIn(
  realm: Realm,
  visit: Visit,
  user: UserRow,
  method: string,
  code?: string,
): Promise<SignedIn> {
  checkStanding(realm, user);
  if (user.totpStep !== null) {
    if (code === undefined) {
      const challenge = await issueToken(unitOf(realm), 'totp-challenge', user.id, { method, epoch: user.epoch });
      const detail = 'Send the challenge with a code from the authenticator app, or with a recovery code.';
      throw new Problem('totp_required', detail, { extensions: { challenge } });
    }
    await checkSecondFactor(realm, visit, user, code);
  }
  return openSession(realm, visit, user, method);
}

export async function answerChallenge(
  realm: Realm,
  visit: Visit,
  { challenge, code }: { readonly challenge: string; readonly code: string },
): Promise<SignedIn> {
  const unit = unitOf(realm);
  const token = await readToken(unit, 'totp-challenge', challenge);
  const user = await findUser(unit, { id: token.userId ?? '' });
  if (user?.epoch !== token.data.epoch) throw spentToken();
  await checkSecondFactor(realm, visit, user, code);
  await spendToken(unit, token);
  return openSession(realm, visit, user, token.data.method);
}

export function checkStanding({ settings, member }: Realm, user: UserRow): void {
  if (user.disabled) throw new Problem('invalid_credentials', `This ${member} is disabled.`);
  if (settings.requireVerifiedEmail && !user.emailVerified)
    throw new Problem('email_unverified', 'Verify the e-mail address first, with the link that was sent to it.');
}

export async function tokensFor(realm: Realm, user: UserRow, position: RefreshPosition): Promise<SignedIn> {
  return {
    accessToken: await signAccessToken(realm, user.id, position.sessionId),
    refreshToken: refreshTokenAt(realm, position),
    expiresIn: realm.settings.accessTokenSeconds,
    user: userView(user),
  };
}

async function openSession(realm: Realm, visit: Visit, proved: UserRow, method: string): Promise<SignedIn> {
  sweepSoon(realm);
  return inTransaction(realm, async (unit) => {
    const current = await lockUser(unit, { id: proved.id });
    // A reset that committed while the old password was being hashed must not be outlived by this session.
    if (current?.epoch !== proved.epoch)
      throw new Problem('invalid_credentials', 'The credentials changed during this sign-in. Sign in again.');
    return beginSession(unit, visit, current, method);
  });
}

/** For a user who is locked, and has either given a second factor or been made in this transaction. */
export async function beginSession(unit: Unit, visit: Visit, user: UserRow, method: string): Promise<SignedIn> {
  checkStanding(unit.realm, user);
  const position = { userId: user.id, sessionId: randomUUID(), salt: randomToken(), generation: 0 };
  await insertSession(unit, visit, position, method);
  await auditSelf(unit, visit, user.id, 'sign_in', { sessionId: position.sessionId, method });
  return tokensFor(unit.realm, await updateUser(unit, user, { lastLoginAt: new Date() }), position);
}

async function insertSession(unit: Unit, visit: Visit, position: RefreshPosition, method: string): Promise<void> {
  const { sessions } = unit.tables;
  const { userId, sessionId, salt } = position;
  const userAgent = visit.userAgent?.slice(0, USER_AGENT_LENGTH) ?? null;
  await unit.database.query({
    text: `WITH oldest AS (
             DELETE FROM ${sessions}
              WHERE user_id = $1
                AND id IN (SELECT id FROM ${sessions} WHERE user_id = $1
                            ORDER BY refreshed_at DESC OFFSET ${SESSIONS.max - 1}))
           INSERT INTO ${sessions} (user_id, id, salt, method, address, user_agent, expires_at)
           VALUES ($1, $2, $3, $4, $5, $6, now() + make_interval(secs => $7))`,
    values: [userId, sessionId, salt, method, visit.address, userAgent, unit.realm.settings.refreshTokenSeconds],
  });
}

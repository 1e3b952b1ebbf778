import { revokeAllApiKeys } from '../api-keys/api-keys.ts';
import { auditSelf } from '../audit.ts';
import { readToken, spendToken, spentToken } from '../one-time-tokens.ts';
import { forgiveGuesses } from '../passwords/check-password.ts';
import { hashNewPassword } from '../passwords/hashing.ts';
import { inTransaction, requireFeature, unitOf, type Realm, type Visit } from '../realm.ts';
import { signOutEverywhere } from '../sessions/session-list.ts';
import { claimAddress } from '../users/enrol.ts';
import { findUser, lockUser, updateUser } from '../users/user-rows.ts';
import { admitMail, sendLink, type LinkRequest } from './send-link.ts';

export async function requestPasswordReset(realm: Realm, visit: Visit, request: LinkRequest): Promise<void> {
  requireFeature(realm, 'password');
  await admitMail(realm, request, visit);
  realm.services.defer(() => mailReset(realm, request));
}

export function mailAlreadyRegistered(realm: Realm, request: LinkRequest): Promise<void> {
  return mailReset(realm, request, `Someone tried to sign up with this address, which ${realm.name} already knows.`);
}

/** Gives the user's id. It signs nobody in and leaves the second factor, so the mailbox alone is not enough. */
export async function resetPassword(
  realm: Realm,
  visit: Visit,
  input: { readonly token: string; readonly password: string },
): Promise<string> {
  requireFeature(realm, 'password');
  const token = await readToken(unitOf(realm), 'reset-password', input.token);
  const passwordHash = await hashNewPassword(realm, input.password);
  const { id } = await inTransaction(realm, async (unit) => {
    const user = await lockUser(unit, { email: token.data.email });
    if (user?.id !== token.userId) throw spentToken();
    await spendToken(unit, token);
    await claimAddress(unit, visit, user);
    await signOutEverywhere(unit, user.id);
    await revokeAllApiKeys(unit, user.id);
    await auditSelf(unit, visit, user.id, 'reset_password');
    return updateUser(unit, user, { passwordHash });
  });
  await realm.services.userChanged(realm.id, id);
  await forgiveGuesses(realm, visit, token.data.email);
  return id;
}

async function mailReset(realm: Realm, request: LinkRequest, preface?: string): Promise<void> {
  const user = await findUser(unitOf(realm), { email: request.email });
  if (user && !user.disabled) await sendLink(realm, 'reset-password', user.id, request, preface);
}

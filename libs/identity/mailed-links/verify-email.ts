import { Problem } from '#problem';
import { selfAuthor, writeAudit } from '../audit.ts';
import { readToken, spendToken, spentToken, voidTokens } from '../one-time-tokens.ts';
import { checkPassword } from '../passwords/check-password.ts';
import { inTransaction, unitOf, type Realm, type Visit } from '../realm.ts';
import { reauthenticate, type SessionCall } from '../sessions/in-session.ts';
import { findUser, lockUser, updateUser } from '../users/user-rows.ts';
import { userView, type UserView } from '../users/user-view.ts';
import { admitMail, sendLink, sendNotice, type LinkRequest } from './send-link.ts';

export async function requestVerification(realm: Realm, visit: Visit, request: LinkRequest): Promise<void> {
  await admitMail(realm, request, visit);
  realm.services.defer(async () => {
    const user = await findUser(unitOf(realm), { email: request.email });
    if (user && !user.emailVerified && !user.disabled) await sendLink(realm, 'verify-email', user.id, request);
  });
}

/** The address changes when the link sent to the new one is used. An address that is taken gets no mail. */
export async function requestEmailChange(
  call: SessionCall,
  request: LinkRequest & { readonly currentPassword?: string },
): Promise<void> {
  const { realm, visit, user } = call;
  await reauthenticate(call, request.currentPassword);
  await admitMail(realm, request, visit);
  realm.services.defer(async () => {
    if (!(await findUser(unitOf(realm), { email: request.email })))
      await sendLink(realm, 'verify-email', user.id, request);
  });
}

/**
 * The link proves the mailbox, and the session or password proves the user. With the link alone, the owner of an
 * address could be led to verify it for a stranger who had registered it.
 */
export async function verifyEmail(
  realm: Realm,
  visit: Visit,
  input: { readonly token: string; readonly password?: string },
  signedInUserId: string | undefined,
): Promise<UserView> {
  const token = await readToken(unitOf(realm), 'verify-email', input.token);
  const id = token.userId ?? '';
  if (signedInUserId !== id) {
    if (input.password === undefined)
      throw new Problem(
        'unauthenticated',
        'Send the password too, or the access token of whoever asked for this link.',
      );
    await checkPassword(realm, visit, { id }, input.password);
  }
  const verified = { email: token.data.email, emailVerified: true };
  const { before, after } = await inTransaction(realm, async (unit) => {
    const user = await lockUser(unit, { id });
    if (!user) throw spentToken();
    await spendToken(unit, token);
    await voidTokens(unit, id);
    await writeAudit(unit, selfAuthor(realm, visit, id), {
      recordId: id,
      action: 'verify_email',
      before: JSON.stringify({ email: user.email, emailVerified: user.emailVerified }),
      after: JSON.stringify(verified),
    });
    return { before: user, after: await updateUser(unit, user, verified) };
  });
  await realm.services.userChanged(realm.id, id);
  if (before.email !== after.email) sendNotice(realm, before, 'Your e-mail address was changed');
  return userView(after);
}

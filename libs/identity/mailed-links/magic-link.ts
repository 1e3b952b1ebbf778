import { readToken, spendToken, spentToken } from '../one-time-tokens.ts';
import { inTransaction, requireFeature, unitOf, type Realm, type Visit } from '../realm.ts';
import { signIn, type SignedIn } from '../sessions/sign-in.ts';
import { ownerOfAddress } from '../users/enrol.ts';
import { findUser, lockUser } from '../users/user-rows.ts';
import { admitMail, sendLink, type LinkRequest } from './send-link.ts';

export async function requestMagicLink(realm: Realm, visit: Visit, request: LinkRequest): Promise<void> {
  requireFeature(realm, 'magicLink');
  await admitMail(realm, request, visit);
  realm.services.defer(async () => {
    const user = await findUser(unitOf(realm), { email: request.email });
    if (user ? !user.disabled : realm.settings.registration)
      await sendLink(realm, 'magic-link', user?.id ?? null, request);
  });
}

/** A new user is added only here, once the address is proved. */
export async function useMagicLink(realm: Realm, visit: Visit, given: string): Promise<SignedIn> {
  requireFeature(realm, 'magicLink');
  const token = await readToken(unitOf(realm), 'magic-link', given);
  const { email } = token.data;
  const user = await inTransaction(realm, async (unit) => {
    const known = await lockUser(unit, { email });
    if (token.userId !== null && known?.id !== token.userId) throw spentToken();
    await spendToken(unit, token);
    return ownerOfAddress(unit, visit, email);
  });
  await realm.services.userChanged(realm.id, user.id);
  return signIn(realm, visit, user, 'magic-link');
}

import { mailAlreadyRegistered } from '../mailed-links/reset-password.ts';
import { admitMail, sendLink } from '../mailed-links/send-link.ts';
import { checkAttempts, countAttempt, networkOf } from '../rate-limits.ts';
import { inTransaction, requireFeature, type Realm, type Visit } from '../realm.ts';
import { checkRedirect } from '../redirects.ts';
import { beginSession, type SignedIn } from '../sessions/sign-in.ts';
import { enrol } from '../users/enrol.ts';
import { alreadyTaken } from '../users/user-rows.ts';
import { hashNewPassword } from './hashing.ts';

export interface Registration {
  readonly email: string;
  readonly password: string;
  readonly redirectTo?: string;
}

/** Undefined where addresses must be verified first: the answer then goes by mail, whether the address is new or not. */
export async function register(realm: Realm, visit: Visit, input: Registration): Promise<SignedIn | undefined> {
  requireFeature(realm, 'registration');
  requireFeature(realm, 'password');
  checkRedirect(realm, input.redirectTo);
  const network = networkOf(visit.address);
  await checkAttempts(realm, { failedLoginsPerAddress: network });
  await countAttempt(realm, { registrationsPerAddress: network });
  const fields = { email: input.email, passwordHash: await hashNewPassword(realm, input.password) };

  if (realm.settings.requireVerifiedEmail) {
    await admitMail(realm, input);
    const user = await inTransaction(realm, (unit) => enrol(unit, visit, fields));
    realm.services.defer(() =>
      user ? sendLink(realm, 'verify-email', user.id, input) : mailAlreadyRegistered(realm, input),
    );
    return undefined;
  }

  // One transaction, or a request that is interrupted and sent again would find its own address taken.
  const signedIn = await inTransaction(realm, async (unit) => {
    const user = await enrol(unit, visit, fields);
    return user && beginSession(unit, visit, user, 'password');
  });
  if (signedIn) return signedIn;
  // A route that signs new users in at once cannot hide that an address is taken. It can make asking expensive.
  await countAttempt(realm, { failedLoginsPerAddress: network });
  throw alreadyTaken(realm, 'email');
}

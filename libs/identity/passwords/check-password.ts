import { setTimeout as delay } from 'node:timers/promises';
import { Problem } from '#problem';
import { checkAttempts, clearAttempts, countAttempt, networkOf, type Counters } from '../rate-limits.ts';
import { unitOf, type Realm, type Visit } from '../realm.ts';
import { findUser, type UserKey, type UserRow } from '../users/user-rows.ts';
import { passwordMatches } from './hashing.ts';

/** Longer than checking Argon2id or a bcrypt hash of the usual costs, so that the time does not tell them apart. */
const FAILURE_MS = 400;

/**
 * The user whose password this is. Only failures count against the limits, so any number of good logins can run at
 * once. The limits are read again after hashing: of guesses sent in parallel, those past the limit all get 429, the
 * right one included.
 */
export async function checkPassword(realm: Realm, visit: Visit, key: UserKey, password: string): Promise<UserRow> {
  const earliestFailure = performance.now() + FAILURE_MS;
  const counters = { ...guessesAt(key, visit), failedLoginsPerAddress: networkOf(visit.address) };
  await checkAttempts(realm, counters);
  const user = await findUser(unitOf(realm), key);
  const matches = await passwordMatches(realm, user?.passwordHash, password);
  // Where registration hides which addresses are taken, trying the password just registered must not tell either.
  const mayEnter = 'id' in key || user?.emailVerified || !realm.settings.requireVerifiedEmail;
  if (user && matches && mayEnter) {
    await checkAttempts(realm, counters);
    return user;
  }
  await countAttempt(realm, counters);
  await delay(Math.max(0, earliestFailure - performance.now()));
  throw new Problem('invalid_credentials', refusalFor(realm, key));
}

/** So that a user whom a stranger's guesses have locked out gets back in by resetting the password. */
export function forgiveGuesses(realm: Realm, visit: Visit, email: string): Promise<void> {
  return clearAttempts(realm, guessesAt({ email }, visit));
}

function guessesAt(key: UserKey, { address }: Visit): Counters {
  const subject = 'email' in key ? key.email : `id ${key.id}`;
  return { failedLogins: `${networkOf(address)} ${subject}`, failedLoginsPerEmail: subject };
}

function refusalFor({ settings }: Realm, key: UserKey): string {
  if ('id' in key) return 'The password is wrong.';
  return `The e-mail address or password is wrong${settings.requireVerifiedEmail ? ', or the address is not verified yet' : ''}.`;
}

import { requireFeature, unitOf, type Realm, type Visit } from '../realm.ts';
import { signIn, type SignedIn } from '../sessions/sign-in.ts';
import { checkPassword } from './check-password.ts';
import { hashPassword, isOutdated } from './hashing.ts';

export interface Login {
  readonly email: string;
  readonly password: string;
  /** The second factor, for a client that knows that one is needed. */
  readonly code?: string;
}

export async function login(realm: Realm, visit: Visit, { email, password, code }: Login): Promise<SignedIn> {
  requireFeature(realm, 'password');
  const user = await checkPassword(realm, visit, { email }, password);
  if (user.passwordHash && isOutdated(user.passwordHash)) {
    const { database, tables } = unitOf(realm);
    await database.query({
      text: `UPDATE ${tables.users} SET password_hash = $3 WHERE id = $1 AND password_hash = $2`,
      values: [user.id, user.passwordHash, await hashPassword(realm, password)],
    });
  }
  return signIn(realm, visit, user, 'password', code);
}

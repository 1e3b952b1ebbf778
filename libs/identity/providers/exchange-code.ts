import { Problem } from '#problem';
import { hashToken, tokensMatch } from '#secrets';
import { lockName } from '#sql';
import { auditSelf } from '../audit.ts';
import { readToken, spendToken, spentToken } from '../one-time-tokens.ts';
import { inTransaction, unitOf, type Realm, type Unit, type Visit } from '../realm.ts';
import { signIn, type SignedIn } from '../sessions/sign-in.ts';
import { enrol, ownerOfAddress } from '../users/enrol.ts';
import { USER_COLUMNS, type UserRow } from '../users/user-rows.ts';
import { challengeOf } from './pkce.ts';
import type { Profile } from './profile.ts';

export async function exchangeCode(
  realm: Realm,
  visit: Visit,
  { code, codeVerifier }: { readonly code: string; readonly codeVerifier: string },
): Promise<SignedIn> {
  const token = await readToken(unitOf(realm), 'provider-code', code);
  const { profile, codeChallenge } = token.data;
  if (!tokensMatch(challengeOf(codeVerifier), codeChallenge)) throw spentToken();
  const user = await inTransaction(realm, async (unit) => {
    await spendToken(unit, token);
    return linkedUser(unit, visit, profile);
  });
  await realm.services.userChanged(realm.id, user.id);
  return signIn(realm, visit, user, `provider:${profile.provider}`);
}

/** On a first visit, the person joins the user who has their address, but only if the provider has verified it. */
async function linkedUser(unit: Unit, visit: Visit, { provider, issuer, subject, email }: Profile): Promise<UserRow> {
  const { database, tables } = unit;
  const hash = hashToken(`${issuer} ${subject}`);
  // Two first visits at once must not make two users.
  await lockName(database, unit.realm.id + hash);
  const [linked] = await database.query<UserRow & { kind: string }>({
    text: `SELECT ${USER_COLUMNS}, c.kind FROM ${tables.credentials} c JOIN ${tables.users} u ON u.id = c.user_id
            WHERE c.hash = $1 AND c.kind IN ('provider', 'unlinked')`,
    values: [hash],
  });
  if (linked?.kind === 'unlinked') {
    throw new Problem('forbidden', `You unlinked ${provider}. Sign in another way, and link it again if you wish.`);
  }
  if (linked) return linked;
  const user = email === null ? await enrol(unit, visit, {}) : await ownerOfAddress(unit, visit, email);
  if (!user) throw new Error('A new user id is taken');
  await database.query({
    text: `INSERT INTO ${tables.credentials} (hash, kind, user_id, data) VALUES ($1, 'provider', $2, $3)`,
    values: [hash, user.id, JSON.stringify({ provider, issuer })],
  });
  await auditSelf(unit, visit, user.id, 'link_provider', { provider, issuer });
  return user;
}

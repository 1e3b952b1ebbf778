import { Problem } from '#problem';
import { hashToken, randomToken } from '#secrets';
import type { Realm, Unit } from './realm.ts';
import type { Profile } from './providers/profile.ts';

/** What each kind of token remembers. A token is good only as the kind that it was issued as. */
interface Remembered {
  'verify-email': { readonly email: string };
  'reset-password': { readonly email: string };
  'magic-link': { readonly email: string };
  'totp-challenge': { readonly method: string; readonly epoch: number };
  'provider-code': { readonly profile: Profile; readonly codeChallenge: string };
  /** These two have no user: they stand in for the operator token that had this fingerprint. */
  'operator-link': { readonly fingerprint: string };
  'operator-session': { readonly fingerprint: string };
}

export type TokenKind = keyof Remembered;

export const TOKEN_MINUTES: Readonly<Record<TokenKind, number>> = {
  'verify-email': 24 * 60,
  'reset-password': 60,
  'magic-link': 15,
  'totp-challenge': 5,
  'provider-code': 2,
  'operator-link': 10,
  'operator-session': 12 * 60,
};

export interface OneTimeToken<Kind extends TokenKind> {
  readonly hash: string;
  readonly userId: string | null;
  readonly data: Remembered[Kind];
  readonly expiresAt: Date;
}

/** The realm is part of the hash, so a copy of a tenant's tables honours none of its tokens. */
export function credentialHash(realm: Realm, token: string): string {
  return hashToken(`${realm.id}:${token}`);
}

export async function issueToken<Kind extends TokenKind>(
  { realm, database, tables }: Unit,
  kind: Kind,
  userId: string | null,
  data: Remembered[Kind],
): Promise<string> {
  const token = randomToken('tot_');
  await database.query({
    text: `INSERT INTO ${tables.credentials} (hash, kind, user_id, data, expires_at)
           VALUES ($1, $2, $3, $4, now() + make_interval(mins => $5))`,
    values: [credentialHash(realm, token), kind, userId, JSON.stringify(data), TOKEN_MINUTES[kind]],
  });
  return token;
}

export async function readToken<Kind extends TokenKind>(
  { realm, database, tables }: Unit,
  kind: Kind,
  token: string,
): Promise<OneTimeToken<Kind>> {
  const [found] = await database.query<OneTimeToken<Kind>>({
    text: `SELECT hash, user_id AS "userId", data, expires_at AS "expiresAt" FROM ${tables.credentials}
            WHERE hash = $1 AND kind = $2 AND expires_at > now()`,
    values: [credentialHash(realm, token), kind],
  });
  if (!found) throw spentToken();
  return found;
}

/** Of any number of requests that read one token, only one gets past this. */
export async function spendToken({ database, tables }: Unit, { hash }: { readonly hash: string }): Promise<void> {
  const spent = await database.query({
    text: `DELETE FROM ${tables.credentials} WHERE hash = $1 RETURNING 1`,
    values: [hash],
  });
  if (spent.length === 0) throw spentToken();
}

export async function voidTokens({ database, tables }: Unit, userId: string): Promise<void> {
  await database.query({
    text: `DELETE FROM ${tables.credentials} WHERE user_id = $1 AND kind = ANY ($2)`,
    values: [userId, Object.keys(TOKEN_MINUTES)],
  });
}

export function spentToken(): Problem {
  return new Problem('invalid_token', 'The token is wrong, used or expired. Ask for a new one.');
}

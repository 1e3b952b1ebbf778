import { Problem } from '#problem';
import { API_KEY_PREFIX, findApiKey } from './api-keys/api-keys.ts';
import { findEntitlements, type Entitlements } from './entitlements.ts';
import { isExternalToken, verifyExternalToken } from './providers/external-jwt.ts';
import { unitOf, type Realm } from './realm.ts';
import { refusedToken } from './sessions/access-tokens.ts';
import { findSession, type Session } from './sessions/find-session.ts';
import { sessionEnded } from './sessions/refresh.ts';
import { checkStanding } from './sessions/sign-in.ts';
import { sessionOfToken } from './sessions/token-session.ts';
import type { UserRow } from './users/user-rows.ts';
import type { Identity } from './users/user-view.ts';

/** Whom a bearer token stands for. `expiresAt` is in milliseconds since the epoch. */
export type Caller = { readonly expiresAt: number; readonly entitlements: Entitlements } & (
  | { readonly via: 'session'; readonly user: UserRow; readonly session: Session }
  | { readonly via: 'api-key'; readonly user: UserRow; readonly scopes: readonly string[] }
  | { readonly via: 'external'; readonly user: Identity }
);

/**
 * Checks a token against the database as it is now. `earlier` is what this realm answered for this token before, and
 * spares checking a signature twice.
 */
export async function identify(realm: Realm, token: string, earlier?: Caller): Promise<Caller> {
  if (token.startsWith(API_KEY_PREFIX[realm.member])) return identifyKey(realm, token);
  const { externalJwt } = realm.settings;
  if (externalJwt && isExternalToken(externalJwt, token)) {
    const external = await verifyExternalToken(realm, externalJwt, token);
    const { entitlements, disabled } = await findEntitlements(unitOf(realm), external.user.id, external.user.roles);
    // An admin can shut out a provider's user by adding a disabled user with the same id.
    if (disabled) throw refusedToken('disabled');
    return { via: 'external', ...external, entitlements };
  }
  const { open, expiresAt } =
    earlier?.via === 'session' && earlier.expiresAt > Date.now()
      ? { open: await findSession(unitOf(realm), earlier.user.id, earlier.session.id), expiresAt: earlier.expiresAt }
      : await sessionOfToken(realm, token);
  if (!open) throw sessionEnded();
  return { via: 'session', ...open, expiresAt: Math.min(expiresAt, open.session.expiresAt.getTime()) };
}

async function identifyKey(realm: Realm, token: string): Promise<Caller> {
  const key = realm.settings.apiKeys ? await findApiKey(realm, token) : undefined;
  if (!key) throw refusedToken('unknown key');
  if (key.expiresAt <= Date.now()) throw new Problem('token_expired', 'The key has expired.');
  checkStanding(realm, key.user);
  return { via: 'api-key', ...key };
}

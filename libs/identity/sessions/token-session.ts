import { decodeJwt } from 'jose';
import { unitOf, type Realm } from '../realm.ts';
import { verifyAccessToken } from './access-tokens.ts';
import { findSession, type OpenSession } from './find-session.ts';

const met = new WeakSet<Realm>();

/**
 * Verifies an access token, and reads the session that it names. For a realm's first token both are slow: its keys have
 * to be derived, and the database has yet to see its tables. So that once, the session is read meanwhile.
 */
export async function sessionOfToken(
  realm: Realm,
  token: string,
): Promise<{ open: OpenSession | undefined; expiresAt: number }> {
  const early = met.has(realm) ? undefined : readUnverified(realm, token);
  met.add(realm);
  const { userId, sessionId, expiresAt } = await verifyAccessToken(realm, token);
  return { open: (await early) ?? (await findSession(unitOf(realm), userId, sessionId)), expiresAt };
}

/** A failure is left for the verified read to meet. */
async function readUnverified(realm: Realm, token: string): Promise<OpenSession | undefined> {
  try {
    const { sub, sid } = decodeJwt(token);
    return typeof sub === 'string' && typeof sid === 'string' ? await findSession(unitOf(realm), sub, sid) : undefined;
  } catch {
    return undefined;
  }
}

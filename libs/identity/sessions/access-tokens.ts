import { createPrivateKey, createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import { errors, jwtVerify, SignJWT } from 'jose';
import { Problem } from '#problem';
import type { SigningKey } from '#settings';
import type { Realm } from '../realm.ts';

const ALGORITHM = 'EdDSA';
const TYPE = 'at+jwt';

/** PKCS #8 for an Ed25519 key, up to its 32-byte seed. */
const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

interface KeyPair {
  readonly privateKey: KeyObject;
  readonly publicKey: KeyObject;
}

/** A token names a session and says nothing of roles or claims, which are read from the user and so cannot go stale. */
export interface AccessToken {
  readonly userId: string;
  readonly sessionId: string;
  /** Milliseconds since the epoch: its own expiry or its key's, whichever is first. */
  readonly expiresAt: number;
}

const keyPairs = new WeakMap<Realm, Map<string, KeyPair>>();

export function issuerOf(realm: Realm): string {
  return `urn:terrace:${realm.id}`;
}

export function signAccessToken(realm: Realm, userId: string, sessionId: string): Promise<string> {
  const [key] = realm.signingKeys;
  return new SignJWT({ sid: sessionId })
    .setProtectedHeader({ alg: ALGORITHM, typ: TYPE, kid: key.id })
    .setIssuer(issuerOf(realm))
    .setSubject(userId)
    .setIssuedAt()
    .setExpirationTime(Math.ceil(Date.now() / 1000) + realm.settings.accessTokenSeconds)
    .sign(keyPairOf(realm, key).privateKey);
}

export async function verifyAccessToken(realm: Realm, token: string): Promise<AccessToken> {
  const keyNamed = (id: unknown): SigningKey => {
    const key = liveKeys(realm).find((live) => live.id === id);
    if (!key) throw new errors.JWKSNoMatchingKey();
    return key;
  };
  try {
    const { payload, protectedHeader } = await jwtVerify<{ sub: string; sid: string; exp: number }>(
      token,
      ({ kid }) => keyPairOf(realm, keyNamed(kid)).publicKey,
      { algorithms: [ALGORITHM], typ: TYPE, issuer: issuerOf(realm), requiredClaims: ['sub', 'sid', 'exp'] },
    );
    const expiresAt = Math.min(payload.exp * 1000, expiryOf(keyNamed(protectedHeader.kid)));
    return { userId: payload.sub, sessionId: payload.sid, expiresAt };
  } catch (error) {
    throw refusedToken(error);
  }
}

/** For the tenant's other services, so that they can check a token without calling Terrace. */
export function publicKeys(realm: Realm): JsonWebKey[] {
  return liveKeys(realm).map((key) => ({
    ...keyPairOf(realm, key).publicKey.export({ format: 'jwk' }),
    kid: key.id,
    alg: ALGORITHM,
    use: 'sig',
  }));
}

export function refusedToken(cause: unknown): Problem {
  if (cause instanceof errors.JWTExpired)
    return new Problem('token_expired', 'The access token has expired. Refresh it.');
  return new Problem('invalid_token', 'The token is malformed, revoked, or was not issued for this API.', { cause });
}

function expiryOf({ expiresAt }: SigningKey): number {
  return expiresAt === null ? Infinity : Date.parse(expiresAt);
}

function liveKeys(realm: Realm): SigningKey[] {
  return realm.signingKeys.filter((key) => expiryOf(key) > Date.now());
}

function keyPairOf(realm: Realm, { id }: SigningKey): KeyPair {
  const pairs = keyPairs.get(realm) ?? new Map<string, KeyPair>();
  let pair = pairs.get(id);
  if (!pair) {
    const seed = realm.services.vault.derive(`access-token:${realm.id}:${id}`);
    const privateKey = createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, seed]), format: 'der', type: 'pkcs8' });
    pair = { privateKey, publicKey: createPublicKey(privateKey) };
    keyPairs.set(realm, pairs.set(id, pair));
  }
  return pair;
}

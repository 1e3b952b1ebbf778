import { createPrivateKey, createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import { errors, jwtVerify, SignJWT } from 'jose';
import { Problem } from '#problem';
import type { SigningKey } from '#settings';
import type { Realm } from '../realm.ts';

const ALGORITHM = 'EdDSA';
const TYPE = 'at+jwt';

/** PKCS #8 for an Ed25519 key, up to its 32-byte seed. */
const PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

/** A signing key has a pair under each secret that the vault accepts. */
interface KeyPair {
  readonly kid: string;
  readonly privateKey: KeyObject;
  readonly publicKey: KeyObject;
}

type KeyPairs = readonly [KeyPair, ...KeyPair[]];

/** A token names a session and says nothing of roles or claims, which are read from the user and so cannot go stale. */
export interface AccessToken {
  readonly userId: string;
  readonly sessionId: string;
  /** Milliseconds since the epoch: its own expiry or its key's, whichever is first. */
  readonly expiresAt: number;
}

const keyPairs = new WeakMap<Realm, Map<string, KeyPairs>>();

function issuerOf(realm: Realm): string {
  return `urn:terrace:${realm.id}`;
}

export function signAccessToken(realm: Realm, userId: string, sessionId: string): Promise<string> {
  const [{ kid, privateKey }] = keyPairsOf(realm, realm.signingKeys[0]);
  return new SignJWT({ sid: sessionId })
    .setProtectedHeader({ alg: ALGORITHM, typ: TYPE, kid })
    .setIssuer(issuerOf(realm))
    .setSubject(userId)
    .setIssuedAt()
    .setExpirationTime(Math.ceil(Date.now() / 1000) + realm.settings.accessTokenSeconds)
    .sign(privateKey);
}

export async function verifyAccessToken(realm: Realm, token: string): Promise<AccessToken> {
  const keyNamed = (kid: unknown): SigningKey & KeyPair => {
    const key = liveKeys(realm).find((live) => live.kid === kid);
    if (!key) throw new errors.JWKSNoMatchingKey();
    return key;
  };
  try {
    const { payload, protectedHeader } = await jwtVerify<{ sub: string; sid: string; exp: number }>(
      token,
      ({ kid }) => keyNamed(kid).publicKey,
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
  return liveKeys(realm).map(({ kid, publicKey }) => ({
    ...publicKey.export({ format: 'jwk' }),
    kid,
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

function liveKeys(realm: Realm): (SigningKey & KeyPair)[] {
  return realm.signingKeys
    .filter((key) => expiryOf(key) > Date.now())
    .flatMap((key) => keyPairsOf(realm, key).map((pair) => ({ ...key, ...pair })));
}

function keyPairsOf(realm: Realm, { id }: SigningKey): KeyPairs {
  const known = keyPairs.get(realm) ?? new Map<string, KeyPairs>();
  let pairs = known.get(id);
  if (!pairs) {
    const [seed, ...fallbacks] = realm.services.vault.accepted(`access-token:${realm.id}:${id}`);
    pairs = [pairFrom(id, seed), ...fallbacks.map((each) => pairFrom(id, each))];
    keyPairs.set(realm, known.set(id, pairs));
  }
  return pairs;
}

function pairFrom(id: string, seed: Buffer): KeyPair {
  const privateKey = createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, seed]), format: 'der', type: 'pkcs8' });
  const publicKey = createPublicKey(privateKey);
  return { kid: `${id}.${publicKey.export({ format: 'jwk' }).x?.slice(0, 8)}`, privateKey, publicKey };
}

import { createRemoteJWKSet, customFetch, decodeJwt, errors, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { OutboundError } from '#outbound';
import type { ExternalJwtSettings } from '#settings';
import { isJsonObject, memberOf, numberText, parseJson, stringifyJson, type Json } from '#values';
import { anyUserId, emailOrNull, roles as roleList } from '../fields.ts';
import type { Realm } from '../realm.ts';
import { refusedToken } from '../sessions/access-tokens.ts';
import type { Identity } from '../users/user-view.ts';
import { providerFailed } from './provider-flow.ts';

/** No HMAC: its key would be the public one. */
const ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];
const CLOCK_SKEW_SECONDS = 5;

/** A key that the provider withdraws stops working within the first, and a new one works within the second. */
const KEYS_MAX_AGE_MS = 5 * 60_000;
const KEYS_COOLDOWN_MS = 5000;

const keySets = new WeakMap<ExternalJwtSettings, JWTVerifyGetKey>();

/** It only chooses which verifier to use, and trusts nothing. */
export function isExternalToken({ issuer }: ExternalJwtSettings, token: string): boolean {
  try {
    return decodeJwt(token).iss === issuer;
  } catch {
    return false;
  }
}

export async function verifyExternalToken(
  realm: Realm,
  settings: ExternalJwtSettings,
  token: string,
): Promise<{ user: Identity; expiresAt: number }> {
  const { issuer, audience } = settings;
  const checks = {
    issuer,
    audience,
    algorithms: ALGORITHMS,
    requiredClaims: ['exp'],
    clockTolerance: CLOCK_SKEW_SECONDS,
  };
  try {
    const { payload } = await jwtVerify<{ exp: number }>(token, keySetOf(realm, settings), checks);
    // Parsed again, because the library's numbers are doubles.
    const exact = parseJson(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString());
    return { user: mapIdentity(settings.mapping, exact), expiresAt: payload.exp * 1000 };
  } catch (error) {
    const unavailable = error instanceof OutboundError || error instanceof errors.JWKSInvalid;
    throw unavailable ? providerFailed(issuer, error) : refusedToken(error);
  }
}

function mapIdentity(mapping: ExternalJwtSettings['mapping'], payload: Json): Identity {
  const id = valueAt(payload, mapping.id);
  const roles = mapping.roles === undefined ? [] : [valueAt(payload, mapping.roles)].flat();
  const claims = Object.entries(mapping.claims).map(([name, path]) => [name, valueAt(payload, path)] as const);
  return {
    id: anyUserId.parse(numberText(id) ?? id),
    email: emailOrNull(valueAt(payload, mapping.email)),
    emailVerified: valueAt(payload, mapping.emailVerified) === true,
    roles: roleList.parse(roles.filter((role) => typeof role === 'string')),
    claims: stringifyJson(Object.fromEntries(claims.filter(([, value]) => value !== undefined))),
  };
}

/** A name is tried whole before it is split at dots, since providers use URLs as names. */
function valueAt(payload: Json, path: string): Json | undefined {
  const step = (value: Json | undefined, name: string): Json | undefined =>
    isJsonObject(value) ? memberOf(value, name) : undefined;
  return step(payload, path) ?? path.split('.').reduce(step, payload);
}

function keySetOf({ services }: Realm, settings: ExternalJwtSettings): JWTVerifyGetKey {
  let keySet = keySets.get(settings);
  if (!keySet) {
    keySet = createRemoteJWKSet(new URL(settings.jwksUrl), {
      cacheMaxAge: KEYS_MAX_AGE_MS,
      cooldownDuration: KEYS_COOLDOWN_MS,
      async [customFetch](url, { headers }): Promise<Response> {
        const response = await services.outbound.fetch(url, { headers });
        if (response.ok) return response;
        throw new OutboundError('unreachable', `Its JWKS URL answered with status ${response.status}.`);
      },
    });
    keySets.set(settings, keySet);
  }
  return keySet;
}

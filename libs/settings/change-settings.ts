import { randomUUID } from 'node:crypto';
import { enforce, invalidFields, parseFields } from '#problem';
import type { Vault } from '#secrets';
import type { ProviderSettings } from './auth-settings.ts';
import { SETTINGS_DEPTH, SETTINGS_TEXT, SIGNING_KEYS } from './limits.ts';
import {
  editableSettings,
  parseSettings,
  type EditableSettings,
  type SigningKey,
  type StoredSettings,
} from './settings.ts';

/**
 * Applies a JSON merge patch: objects merge, anything else replaces, and null restores the default.
 * Secrets in the patch are sealed.
 */
export function patchSettings(vault: Vault, tenantId: string, stored: StoredSettings, patch: unknown): StoredSettings {
  const { signingKeys, ...editable } = stored;
  const merged = merge(editable, patch, 1);
  const { providers } = parseFields(editableSettings, merged).auth;
  const earlier = parseSettings(stored).auth.providers;
  let sealed = merged;
  for (const [name, provider] of Object.entries(providers)) {
    const { clientSecret } = provider;
    const before = Object.hasOwn(earlier, name) ? earlier[name] : undefined;
    if (clientSecret === undefined) {
      if (provider.kind === 'github') throw secretFault(name, 'required', 'is required for GitHub');
    } else if (clientSecret !== before?.clientSecret) {
      if (clientSecret.length > SETTINGS_TEXT.max) {
        throw secretFault(name, 'too_big', `must have at most ${SETTINGS_TEXT.max} characters`);
      }
      const secret = { clientSecret: vault.seal(clientSecret, secretContext(tenantId)) };
      sealed = merge(sealed, { auth: { providers: { [name]: secret } } }, 1);
    } else if (recipientOf(provider) !== recipientOf(before)) {
      // Or else whoever can edit settings could have the secret sent to a server of their own.
      throw secretFault(name, 'required', "must be given again when the provider's URL changes");
    }
  }
  return { ...(sealed as StoredSettings), ...(signingKeys !== undefined && { signingKeys }) };
}

/** Settings as admins and the audit log see them: complete, and with no secret. */
export function showSettings(stored: StoredSettings): EditableSettings {
  const { signingKeys: _keys, auth, ...rest } = parseSettings(stored);
  const providers = Object.entries(auth.providers).map(
    ([name, { clientSecret: _, ...shown }]) => [name, shown] as const,
  );
  return { ...rest, auth: { ...auth, providers: Object.fromEntries(providers) } };
}

export function openClientSecret(
  vault: Vault,
  tenantId: string,
  { clientSecret }: ProviderSettings,
): string | undefined {
  return clientSecret === undefined ? undefined : vault.open(clientSecret, secretContext(tenantId));
}

/**
 * The stored form with its secrets open, which `patchSettings` takes for any tenant. Without `withSecrets`, the
 * providers that have one are left out.
 */
export function openSettings(
  vault: Vault,
  tenantId: string,
  stored: StoredSettings,
  withSecrets: boolean,
): StoredSettings {
  return changeSecrets(stored, (sealed) => (withSecrets ? vault.open(sealed, secretContext(tenantId)) : null));
}

export function resealSettings(
  tenantId: string,
  stored: StoredSettings,
  reseal: (sealed: string, context: string) => string,
): StoredSettings {
  return changeSecrets(stored, (sealed) => reseal(sealed, secretContext(tenantId)));
}

/** Null removes the secret's provider. Settings with no secret are given back as they are. */
function changeSecrets(stored: StoredSettings, change: (sealed: string) => string | null): StoredSettings {
  const providers = Object.entries(parseSettings(stored).auth.providers).flatMap(([name, provider]) => {
    if (provider.clientSecret === undefined) return [];
    const clientSecret = change(provider.clientSecret);
    return [[name, clientSecret === null ? null : { clientSecret }] as const];
  });
  if (providers.length === 0) return stored;
  return merge(stored, { auth: { providers: Object.fromEntries(providers) } }, 1) as StoredSettings;
}

export function rotateSigningKey(stored: StoredSettings, revoke: boolean): StoredSettings {
  const { signingKeys, auth } = parseSettings(stored);
  return { ...stored, signingKeys: rotatedKeys(signingKeys, auth.accessTokenSeconds, revoke) };
}

/** A new key signs from now on. The older ones verify until their tokens have expired, or not at all if revoked. */
export function rotatedKeys(
  keys: readonly SigningKey[],
  tokenSeconds: number,
  revoke: boolean,
): [SigningKey, ...SigningKey[]] {
  const lastTokenExpiry = new Date(Date.now() + tokenSeconds * 1000).toISOString();
  const kept = (revoke ? [] : keys)
    .map(({ id, expiresAt }) => ({ id, expiresAt: expiresAt ?? lastTokenExpiry }))
    .filter(({ expiresAt }) => Date.parse(expiresAt) > Date.now());
  enforce(SIGNING_KEYS, kept.length + 1, 'Wait for one to expire, or revoke the old ones.');
  return [{ id: randomUUID(), expiresAt: null }, ...kept];
}

function merge(target: unknown, patch: unknown, depth: number): unknown {
  if (!isObject(patch)) return patch;
  enforce(SETTINGS_DEPTH, depth);
  const members = new Map(isObject(target) ? Object.entries(target) : []);
  for (const [key, value] of Object.entries(patch)) {
    if (key === '__proto__') throw invalidFields([{ field: key, code: 'unknown_field', message: 'is not a setting' }]);
    if (value === null) members.delete(key);
    else members.set(key, merge(members.get(key), value, depth + 1));
  }
  return Object.fromEntries(members);
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function recipientOf(provider: ProviderSettings): string {
  return provider.kind === 'oidc' ? provider.issuer : provider.baseUrl;
}

function secretContext(tenantId: string): string {
  return `client-secret:${tenantId}`;
}

function secretFault(name: string, code: string, message: string): Error {
  return invalidFields([{ field: `auth.providers.${name}.clientSecret`, code, message }]);
}

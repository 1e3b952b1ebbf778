import { randomUUID } from 'node:crypto';
import { enforce } from '#problem';
import { randomToken } from '#secrets';
import { selfAuthor, writeAudit } from '../audit.ts';
import { API_KEYS } from '../limits.ts';
import { credentialHash } from '../one-time-tokens.ts';
import { requireFeature } from '../realm.ts';
import { inSession, type SessionCall } from '../sessions/in-session.ts';
import { API_KEY_PREFIX, keySummary, listApiKeys, type ApiKeyView } from './api-keys.ts';

const DEFAULT_LIFETIME_MS = 90 * 24 * 60 * 60 * 1000;
const HINT_LENGTH = 8;

export interface NewApiKey {
  readonly name: string;
  readonly scopes: readonly string[];
  /** Null for a key that never expires. */
  readonly expiresAt?: string | null;
}

export function createApiKey(call: SessionCall, input: NewApiKey): Promise<ApiKeyView & { readonly key: string }> {
  const { realm, visit } = call;
  requireFeature(realm, 'apiKeys');
  const key = randomToken(API_KEY_PREFIX[realm.member]);
  const data = { id: randomUUID(), name: input.name, hint: key.slice(0, HINT_LENGTH), scopes: input.scopes };
  const createdAt = new Date();
  const expiresAt = input.expiresAt === null ? null : new Date(input.expiresAt ?? Date.now() + DEFAULT_LIFETIME_MS);
  const view = { ...data, createdAt, expiresAt };
  return inSession(call, async (unit, user) => {
    enforce(API_KEYS, (await listApiKeys(realm, user.id, unit)).length + 1, 'Revoke one first.');
    await unit.database.query({
      text: `INSERT INTO ${unit.tables.credentials} (hash, kind, user_id, data, created_at, expires_at)
             VALUES ($1, 'api-key', $2, $3, $4, $5)`,
      values: [credentialHash(realm, key), user.id, JSON.stringify(data), createdAt, expiresAt],
    });
    const entry = { recordId: user.id, action: 'create_key', after: keySummary(view) };
    await writeAudit(unit, selfAuthor(realm, visit, user.id), entry);
    return { ...view, key };
  });
}

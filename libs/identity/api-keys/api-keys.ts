import { validate as isUuid } from 'uuid';
import { Problem } from '#problem';
import { writeAudit, type Author } from '../audit.ts';
import { findEntitlements, isEntitledSql, NO_ENTITLEMENTS, type Entitlements } from '../entitlements.ts';
import { credentialHash } from '../one-time-tokens.ts';
import { inTransaction, unitOf, type Realm, type Unit } from '../realm.ts';
import { USER_COLUMNS, type UserRow } from '../users/user-rows.ts';

/** An account's keys are called personal tokens. */
export const API_KEY_PREFIX = { user: 'tak_', account: 'tpt_' } as const;

export interface ApiKeyView {
  readonly id: string;
  readonly name: string;
  /** The key's first characters, to recognise it by. */
  readonly hint: string;
  readonly scopes: readonly string[];
  readonly createdAt: Date;
  readonly expiresAt: Date | null;
}

const API_KEY_COLUMNS = `data ->> 'id' AS id, data ->> 'name' AS name, data ->> 'hint' AS hint,
  data -> 'scopes' AS scopes, created_at AS "createdAt", expires_at AS "expiresAt"`;

export async function findApiKey(
  realm: Realm,
  key: string,
): Promise<{ user: UserRow; scopes: readonly string[]; expiresAt: number; entitlements: Entitlements } | undefined> {
  const unit = unitOf(realm);
  const { database, tables } = unit;
  const [row] = await database.query<UserRow & Pick<ApiKeyView, 'scopes' | 'expiresAt'> & { isEntitled: boolean }>({
    text: `SELECT ${USER_COLUMNS}, c.data -> 'scopes' AS scopes, c.expires_at AS "expiresAt",
                  ${isEntitledSql(unit, 'u.id', 'u.roles')} AS "isEntitled"
             FROM ${tables.credentials} c JOIN ${tables.users} u ON u.id = c.user_id
            WHERE c.hash = $1 AND c.kind = 'api-key' AND NOT u.disabled`,
    values: [credentialHash(realm, key)],
    prepare: true,
  });
  return (
    row && {
      user: row,
      scopes: row.scopes,
      expiresAt: row.expiresAt?.getTime() ?? Infinity,
      entitlements: row.isEntitled ? (await findEntitlements(unit, row.id, row.roles)).entitlements : NO_ENTITLEMENTS,
    }
  );
}

export function listApiKeys(realm: Realm, userId: string, unit = unitOf(realm)): Promise<ApiKeyView[]> {
  return unit.database.query<ApiKeyView>({
    text: `SELECT ${API_KEY_COLUMNS} FROM ${unit.tables.credentials}
            WHERE user_id = $1 AND kind = 'api-key' AND (expires_at IS NULL OR expires_at > now())
            ORDER BY created_at DESC`,
    values: [userId],
  });
}

export async function revokeApiKey(realm: Realm, author: Author, userId: string, keyId: string): Promise<void> {
  const missing = new Problem('not_found', `The ${realm.member} has no key with this id.`);
  if (!isUuid(keyId)) throw missing;
  await inTransaction(realm, async (unit) => {
    const [revoked] = await unit.database.query<ApiKeyView>({
      text: `DELETE FROM ${unit.tables.credentials} WHERE user_id = $1 AND kind = 'api-key' AND data ->> 'id' = $2
             RETURNING ${API_KEY_COLUMNS}`,
      values: [userId, keyId],
    });
    if (!revoked) throw missing;
    await writeAudit(unit, author, { recordId: userId, action: 'revoke_key', before: keySummary(revoked) });
  });
  await realm.services.userChanged(realm.id, userId);
}

export async function revokeAllApiKeys({ database, tables }: Unit, userId: string): Promise<void> {
  await database.query({
    text: `DELETE FROM ${tables.credentials} WHERE user_id = $1 AND kind = 'api-key'`,
    values: [userId],
  });
}

export function keySummary({ id, name, scopes, expiresAt }: ApiKeyView): string {
  return JSON.stringify({ id, name, scopes, expiresAt });
}

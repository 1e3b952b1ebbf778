import { z } from 'zod';
import type { Host } from '#host';
import { enforce } from '#problem';
import { lockName, type Queryable } from '#sql';
import { SECRETS } from '../limits.ts';

const TABLE = 'terrace.tenant_secrets';
const COLUMNS = 'name, created_at AS "createdAt", updated_at AS "updatedAt"';

export const secretName = z
  .string()
  .regex(/^[A-Za-z_][\w.-]{0,99}$/, 'must be up to 100 letters, digits, "_", "." and "-", such as STRIPE_KEY');

/** All that anyone but the tenant's code is told of a secret. */
export interface SecretEntry {
  readonly name: string;
  readonly createdAt: Date;
  readonly updatedAt: Date;
}

/** A sealed value opens only for its own tenant, and under its own name. */
export function secretPurpose(tenantId: string, name: string): string {
  return `secret:${tenantId}:${name}`;
}

export async function readSecret(
  { registry, vault }: Host,
  tenantId: string,
  name: string,
): Promise<string | undefined> {
  const [row] = await registry.query<{ sealed: string }>({
    text: `SELECT sealed FROM ${TABLE} WHERE tenant_id = $1 AND name = $2`,
    values: [tenantId, name],
    prepare: true,
  });
  return row && vault.open(row.sealed, secretPurpose(tenantId, name));
}

export function setSecret(
  { registry, vault }: Host,
  tenantId: string,
  name: string,
  value: string,
): Promise<SecretEntry> {
  return registry.transaction(async (transaction) => {
    // Two that count at once must not both find room.
    await lockName(transaction, `secrets:${tenantId}`);
    const [entry] = await transaction.query<SecretEntry>({
      text: `INSERT INTO ${TABLE} (tenant_id, name, sealed) VALUES ($1, $2, $3)
             ON CONFLICT (tenant_id, name) DO UPDATE SET sealed = excluded.sealed, updated_at = now()
             RETURNING ${COLUMNS}`,
      values: [tenantId, name, vault.seal(value, secretPurpose(tenantId, name))],
    });
    if (!entry) throw new Error('An upsert returned no row');
    enforce(SECRETS, (await listSecrets(transaction, tenantId)).length, 'Delete one first.');
    return entry;
  });
}

/** All of them, by name. */
export function listSecrets(registry: Queryable, tenantId: string): Promise<SecretEntry[]> {
  return registry.query({
    text: `SELECT ${COLUMNS} FROM ${TABLE} WHERE tenant_id = $1 ORDER BY name COLLATE "C"`,
    values: [tenantId],
  });
}

/** Whether there was one. */
export async function deleteSecret(registry: Queryable, tenantId: string, name: string): Promise<boolean> {
  const text = `DELETE FROM ${TABLE} WHERE tenant_id = $1 AND name = $2 RETURNING 1`;
  return (await registry.query({ text, values: [tenantId, name] })).length > 0;
}

import { qualify } from '#sql';
import { SYSTEM_PREFIX } from './names.ts';

export const IDEMPOTENCY_TABLE = `${SYSTEM_PREFIX}idempotency`;

/**
 * One row holds the outcome of a write that carried an idempotency key. `key` is a digest of the caller and their key,
 * and `outcome` is null only inside the transaction that claimed it.
 */
export function idempotencyTables(namespace: string): string[] {
  const table = qualify(namespace, IDEMPOTENCY_TABLE);
  return [
    `CREATE TABLE ${table} (
       key         bytea PRIMARY KEY,
       fingerprint bytea NOT NULL,
       expires_at  timestamptz NOT NULL,
       outcome     text
     )`,
    `CREATE INDEX ${IDEMPOTENCY_TABLE}_expiry ON ${table} (expires_at)`,
  ];
}

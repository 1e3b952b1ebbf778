import type { Queryable } from '#sql';
import { CACHE_BYTES, CACHE_ENTRIES } from '../limits.ts';

// The cache is a table of the registry with or without Redis, so every process sees the same entries and counts.

const TABLE = 'terrace.function_cache';
const EXPIRY = `now() + $4::float8 * interval '1 millisecond'`;
/** Measuring a tenant's cache reads all of it, so about one write in this many does. */
const TRIM_EVERY = 32;
/** Code cannot name the empty key, and no trim drops it. */
const MAIL_KEY = '';
const HOUR_MS = 3_600_000;

export async function readEntry(registry: Queryable, tenantId: string, key: string): Promise<string | undefined> {
  const [entry] = await registry.query<{ value: string }>({
    text: `SELECT value FROM ${TABLE} WHERE tenant_id = $1 AND key = $2 AND expires_at > now()`,
    values: [tenantId, key],
    prepare: true,
  });
  return entry?.value;
}

export async function writeEntry(
  registry: Queryable,
  tenantId: string,
  key: string,
  value: string,
  ttlMs: number,
): Promise<void> {
  await registry.query({
    text: `INSERT INTO ${TABLE} (tenant_id, key, value, expires_at) VALUES ($1, $2, $3, ${EXPIRY})
           ON CONFLICT (tenant_id, key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`,
    values: [tenantId, key, value, ttlMs],
    prepare: true,
  });
  await sometimesTrim(registry, tenantId);
}

/** The time to live counts from the first increment. It gives nothing when the entry is not a whole number. */
export async function incrementEntry(
  registry: Queryable,
  tenantId: string,
  key: string,
  by: number,
  ttlMs: number,
): Promise<string | undefined> {
  const [entry] = await registry.query<{ value: string }>({
    text: `INSERT INTO ${TABLE} AS kept (tenant_id, key, value, expires_at) VALUES ($1, $2, $3, ${EXPIRY})
           ON CONFLICT (tenant_id, key) DO UPDATE
             SET value = CASE WHEN kept.expires_at <= now() THEN excluded.value
                              ELSE (kept.value::numeric + excluded.value::numeric)::text END,
                 expires_at = CASE WHEN kept.expires_at <= now() THEN excluded.expires_at ELSE kept.expires_at END
             WHERE kept.expires_at <= now() OR kept.value ~ '^-?[0-9]{1,100}$'
           RETURNING value`,
    values: [tenantId, key, String(by), ttlMs],
    prepare: true,
  });
  await sometimesTrim(registry, tenantId);
  return entry?.value;
}

/** Counts one more mail, and gives how many there have been in this hour. */
export async function countMail(registry: Queryable, tenantId: string): Promise<number> {
  return Number(await incrementEntry(registry, tenantId, MAIL_KEY, 1, HOUR_MS));
}

/** Whether there was such an entry. */
export async function deleteEntry(registry: Queryable, tenantId: string, key: string): Promise<boolean> {
  const [entry] = await registry.query<{ live: boolean }>({
    text: `DELETE FROM ${TABLE} WHERE tenant_id = $1 AND key = $2 RETURNING expires_at > now() AS live`,
    values: [tenantId, key],
    prepare: true,
  });
  return entry?.live ?? false;
}

export async function sweepCache(registry: Queryable): Promise<void> {
  await registry.query({
    text: `DELETE FROM ${TABLE} WHERE (tenant_id, key) IN (
             SELECT tenant_id, key FROM ${TABLE} WHERE expires_at <= now() FOR UPDATE SKIP LOCKED
           )`,
  });
}

/** A cache that is over its limits loses the entries that were to expire first. */
async function sometimesTrim(registry: Queryable, tenantId: string): Promise<void> {
  if (Math.random() * TRIM_EVERY >= 1) return;
  await registry.query({
    text: `WITH ranked AS (
             SELECT key, expires_at, count(*) OVER lasting AS entries, sum(octet_length(value)) OVER lasting AS bytes
               FROM ${TABLE} WHERE tenant_id = $1 AND key <> '${MAIL_KEY}'
             WINDOW lasting AS (ORDER BY expires_at DESC, key)
           )
           DELETE FROM ${TABLE} WHERE tenant_id = $1 AND key IN (
             SELECT key FROM ${TABLE}
              WHERE tenant_id = $1 AND (key, expires_at) IN (
                SELECT key, expires_at FROM ranked
                 WHERE expires_at <= now() OR entries > ${CACHE_ENTRIES.max} OR bytes > ${CACHE_BYTES.max}
              )
                FOR UPDATE SKIP LOCKED
           )`,
    values: [tenantId],
  });
}

import type { Queryable } from '#sql';
import type { Tier } from '#tiers';

// A write marks a tenant's row in `terrace.storage` as due. Only marked tenants are measured, so an idle one costs nothing.

/** How long a figure is good for, unless the tenant is close to its limit. */
export const MEASURE_AGAIN = `interval '10 minutes'`;
/** How long a tenant waits for another try, after a worker has failed or died. */
const CLAIM_SECONDS = 20;

export interface StorageClaim {
  readonly tenantId: string;
  readonly writtenBytes: string;
}

export interface Measurement {
  readonly rowBytes: number;
  readonly systemBytes: number;
  readonly isOverLimit: boolean;
  /** The tenant is not measured again for this long, whatever it writes. */
  readonly restMs: number;
}

export interface Storage {
  readonly storageBytes: number;
  readonly systemBytes: number;
  readonly fileBytes: number;
  readonly measuredAt: Date | null;
}

/** Follows a query named `changed`, which returns rows of `terrace.storage`. An hour keeps its highest figures. */
const RECORD_PEAKS = `
  INSERT INTO terrace.usage AS old (tenant_id, hour, slug, tier, row_bytes, system_bytes, file_bytes)
  SELECT tenant_id, date_trunc('hour', now(), 'UTC'), slug, tier, row_bytes, system_bytes, file_bytes
    FROM changed JOIN terrace.tenants ON id = tenant_id
   ORDER BY tenant_id
      ON CONFLICT (tenant_id, hour) DO UPDATE
     SET row_bytes = greatest(old.row_bytes, excluded.row_bytes),
         system_bytes = greatest(old.system_bytes, excluded.system_bytes),
         file_bytes = greatest(old.file_bytes, excluded.file_bytes)`;

/** For rows that have arrived by another way than a write. */
export async function requestMeasurement(registry: Queryable, tenantId: string): Promise<void> {
  await registry.query({
    text: `INSERT INTO terrace.storage (tenant_id, due_at) VALUES ($1, now())
           ON CONFLICT (tenant_id) DO UPDATE SET due_at = now()`,
    values: [tenantId],
  });
}

/** First those whose writes may have taken them across their limit, either way, and then the longest due. */
export function claimStorage(registry: Queryable, tiers: readonly Tier[], count: number): Promise<StorageClaim[]> {
  return registry.query<StorageClaim>({
    text: `WITH due AS MATERIALIZED (
             SELECT tenant_id
               FROM terrace.storage
               JOIN terrace.tenants tenant ON tenant.id = tenant_id
               LEFT JOIN unnest($1::text[], $2::bigint[]) AS tier (name, max) ON tier.name = tenant.tier,
                    LATERAL (SELECT written_bytes > 0 AND row_bytes + written_bytes > max) AS close (is_close)
              WHERE due_at IS NOT NULL AND rests_until <= now() AND (due_at <= now() OR is_close)
                AND status IN ('active', 'suspended')
              ORDER BY is_close IS NOT TRUE, due_at
              LIMIT $3 FOR UPDATE OF storage SKIP LOCKED
           )
           UPDATE terrace.storage SET rests_until = now() + interval '${CLAIM_SECONDS} seconds'
             FROM due WHERE storage.tenant_id = due.tenant_id
           RETURNING storage.tenant_id AS "tenantId", written_bytes AS "writtenBytes"`,
    values: [tiers.map(({ name }) => name), tiers.map(({ limits }) => limits.storageBytes), count],
  });
}

/** The mark stays if there were writes meanwhile, and while the tenant is over its limit, whatever may free the room. */
export async function recordMeasurement(registry: Queryable, claim: StorageClaim, found: Measurement): Promise<void> {
  await registry.query({
    text: `WITH changed AS (
             UPDATE terrace.storage
                SET row_bytes = $3, system_bytes = $4, measured_at = now(),
                    written_bytes = greatest(written_bytes - $2, 0),
                    due_at = CASE WHEN written_bytes > $2 OR $5 THEN now() + ${MEASURE_AGAIN} END,
                    rests_until = now() + $6::float8 * interval '1 millisecond'
              WHERE tenant_id = $1
             RETURNING *
           ) ${RECORD_PEAKS}`,
    values: [claim.tenantId, claim.writtenBytes, found.rowBytes, found.systemBytes, found.isOverLimit, found.restMs],
  });
}

/** `bytes` is the size of all the tenant's files together. */
export async function reportFileBytes(registry: Queryable, tenantId: string, bytes: number): Promise<void> {
  await registry.query({
    text: `WITH changed AS (
             INSERT INTO terrace.storage (tenant_id, file_bytes) SELECT id, $2 FROM terrace.tenants WHERE id = $1
                 ON CONFLICT (tenant_id) DO UPDATE SET file_bytes = excluded.file_bytes
             RETURNING *
           ) ${RECORD_PEAKS}`,
    values: [tenantId, bytes],
  });
}

/** An idle tenant is billed for its storage too, so each gets at least one row of usage a day. None is visited for it. */
export async function carryStorageForward(registry: Queryable): Promise<void> {
  await registry.query({
    text: `WITH changed AS (
             SELECT * FROM terrace.storage
              WHERE row_bytes + system_bytes + file_bytes > 0
                AND NOT EXISTS (SELECT FROM terrace.usage
                                 WHERE tenant_id = storage.tenant_id AND hour >= date_trunc('day', now(), 'UTC'))
           ) ${RECORD_PEAKS}`,
  });
}

export async function readStorage(registry: Queryable, tenantId: string): Promise<Storage> {
  const [storage] = await registry.query<Storage>({
    text: `SELECT row_bytes::float8 AS "storageBytes", system_bytes::float8 AS "systemBytes",
                  file_bytes::float8 AS "fileBytes", measured_at AS "measuredAt"
             FROM terrace.storage WHERE tenant_id = $1`,
    values: [tenantId],
  });
  return storage ?? { storageBytes: 0, systemBytes: 0, fileBytes: 0, measuredAt: null };
}

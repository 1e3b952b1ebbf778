import type { Queryable } from '#sql';
import { MEASURE_AGAIN } from './storage.ts';
import type { Tally } from './tally.ts';

export interface Batch {
  /** One meter, for the life of its process. */
  readonly meterId: string;
  /** Rises with each of the meter's batches. */
  readonly number: number;
  readonly hour: Date;
  readonly tallies: readonly Tally[];
}

// Every writer locks rows in the order of their tenants, and storage before usage, so two cannot deadlock.
const SAVE = `
  WITH fresh AS (
    INSERT INTO terrace.usage_meters AS meter (id, batch) VALUES ($1, $2)
        ON CONFLICT (id) DO UPDATE SET batch = excluded.batch, seen_at = now() WHERE meter.batch < excluded.batch
    RETURNING 1
  ),
  tally AS (
    SELECT *
      FROM json_to_recordset($4) AS tally (
             "tenantId" uuid, slug text, tier text, requests bigint, errors bigint, "serverErrors" bigint,
             refused bigint, "latencyMs" float8, "maxLatencyMs" float8, histogram integer[], jobs bigint,
             "failedJobs" bigint, "jobMs" float8, "writtenBytes" bigint)
     WHERE EXISTS (SELECT FROM fresh)
  ),
  counted AS (
    INSERT INTO terrace.usage AS old (
             tenant_id, hour, slug, tier, requests, errors, server_errors, refused, latency_ms, max_latency_ms,
             histogram, jobs, failed_jobs, job_ms, row_bytes, system_bytes, file_bytes)
    SELECT "tenantId", $3, coalesce(tenant.slug, tally.slug), coalesce(tenant.tier, tally.tier), requests, errors,
           "serverErrors", refused, "latencyMs", "maxLatencyMs", histogram, jobs, "failedJobs", "jobMs",
           coalesce(row_bytes, 0), coalesce(system_bytes, 0), coalesce(file_bytes, 0)
      FROM tally
      LEFT JOIN terrace.tenants tenant ON tenant.id = "tenantId"
      LEFT JOIN terrace.storage ON storage.tenant_id = "tenantId"
     ORDER BY "tenantId"
        ON CONFLICT (tenant_id, hour) DO UPDATE
       SET tier = coalesce(excluded.tier, old.tier),
           requests = old.requests + excluded.requests,
           errors = old.errors + excluded.errors,
           server_errors = old.server_errors + excluded.server_errors,
           refused = old.refused + excluded.refused,
           latency_ms = old.latency_ms + excluded.latency_ms,
           max_latency_ms = greatest(old.max_latency_ms, excluded.max_latency_ms),
           histogram = ARRAY(SELECT coalesce(a, 0) + b FROM unnest(old.histogram, excluded.histogram) AS bucket (a, b)),
           jobs = old.jobs + excluded.jobs,
           failed_jobs = old.failed_jobs + excluded.failed_jobs,
           job_ms = old.job_ms + excluded.job_ms
  )
  INSERT INTO terrace.storage AS old (tenant_id, written_bytes, due_at)
  SELECT "tenantId", "writtenBytes", now()
    FROM tally JOIN terrace.tenants tenant ON tenant.id = "tenantId"
   WHERE "writtenBytes" > 0
   ORDER BY "tenantId"
      ON CONFLICT (tenant_id) DO UPDATE
     SET written_bytes = old.written_bytes + excluded.written_bytes,
         due_at = coalesce(old.due_at, greatest(old.measured_at + ${MEASURE_AGAIN}, now()))`;

/** A batch that has been saved before changes nothing, so one whose answer was lost can be sent again. */
export async function saveBatch(registry: Queryable, { meterId, number, hour, tallies }: Batch): Promise<void> {
  await registry.query({ text: SAVE, values: [meterId, number, hour.toISOString(), JSON.stringify(tallies)] });
}

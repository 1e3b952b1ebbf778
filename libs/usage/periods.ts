import type { Queryable } from '#sql';
import { BUCKETS, percentile } from './latency.ts';

export const INTERVALS = ['hour', 'day', 'month'] as const;

export interface UsageFilter {
  readonly tenantId?: string | undefined;
  /** Also matches tenants that had the slug and are gone. */
  readonly slug?: string | undefined;
  /** Of the hours' starts. */
  readonly since?: string | undefined;
  readonly until?: string | undefined;
}

export interface PeriodQuery extends UsageFilter {
  readonly interval: (typeof INTERVALS)[number];
  readonly order: 'ASC' | 'DESC';
  readonly after?: { readonly tenantId: string; readonly start: string } | undefined;
  readonly limit: number;
}

interface Counts {
  readonly requests: number;
  readonly errors: number;
  readonly serverErrors: number;
  readonly refused: number;
  readonly jobs: number;
  readonly failedJobs: number;
  readonly jobMs: number;
  /** These three are the highest that were measured. */
  readonly storageBytes: number;
  readonly systemBytes: number;
  readonly fileBytes: number;
}

export interface Usage extends Counts {
  /** Null without requests. */
  readonly latencyMs: Readonly<Record<'mean' | 'p50' | 'p95' | 'p99' | 'max', number | null>>;
}

interface Labels {
  readonly tenantId: string;
  readonly slug: string | null;
  /** The last one of the period. */
  readonly tier: string | null;
  /** In UTC. */
  readonly start: string;
}

export type Period = Labels & Usage;

type Sums = Counts & { readonly totalMs: number; readonly maxMs: number; readonly histogram: number[] };

const sum = (column: string): string => `coalesce(sum(${column}), 0)::float8`;
const max = (column: string): string => `coalesce(max(${column}), 0)::float8`;

const SUMS = `
  ${sum('requests')} AS requests, ${sum('errors')} AS errors, ${sum('server_errors')} AS "serverErrors",
  ${sum('refused')} AS refused, ${sum('jobs')} AS jobs, ${sum('failed_jobs')} AS "failedJobs",
  round(${sum('job_ms')}) AS "jobMs", ${max('row_bytes')} AS "storageBytes", ${max('system_bytes')} AS "systemBytes",
  ${max('file_bytes')} AS "fileBytes", ${sum('latency_ms')} AS "totalMs", ${max('max_latency_ms')} AS "maxMs",
  ARRAY[${Array.from({ length: BUCKETS }, (_, bucket) => sum(`histogram[${bucket + 1}]`)).join(', ')}] AS histogram`;

const MATCHING = `
  ($1::uuid IS NULL OR tenant_id = $1) AND ($2::text IS NULL OR usage.slug = $2)
  AND ($3::timestamptz IS NULL OR hour >= $3) AND ($4::timestamptz IS NULL OR hour < $4)`;

const PERIOD = `date_trunc($5, hour, 'UTC')`;

/** The comparison with `hour` is the one that the primary key can serve. */
const AFTER = {
  ASC: `(tenant_id, hour) >= ($7, $8) AND (tenant_id, ${PERIOD}) > ($7, $8)`,
  DESC: '(tenant_id, hour) < ($7, $8)',
};

/** By tenant and then by time. A period in which a tenant used nothing is left out. */
export async function readPeriods(registry: Queryable, query: PeriodQuery): Promise<Period[]> {
  const { interval, order, after, limit } = query;
  const rows = await registry.query<Omit<Labels, 'start'> & Sums & { start: Date }>({
    text: `SELECT tenant_id AS "tenantId", max(slug) AS slug,
                  (array_agg(tier ORDER BY hour DESC) FILTER (WHERE tier IS NOT NULL))[1] AS tier,
                  ${PERIOD} AS start, ${SUMS}
             FROM terrace.usage
            WHERE ${MATCHING} AND ${after ? AFTER[order] : 'true'}
            GROUP BY tenant_id, start
            ORDER BY tenant_id ${order}, start ${order}
            LIMIT $6`,
    values: [...valuesOf(query), interval, limit, ...(after ? [after.tenantId, after.start] : [])],
  });
  return rows.map(({ tenantId, slug, tier, start, ...sums }) => ({
    tenantId,
    slug,
    tier,
    start: start.toISOString(),
    ...usageOf(sums),
  }));
}

export async function countPeriods(
  registry: Queryable,
  query: UsageFilter & Pick<PeriodQuery, 'interval'>,
): Promise<number> {
  const [row] = await registry.query<{ count: number }>({
    text: `SELECT count(DISTINCT (tenant_id, ${PERIOD}))::int FROM terrace.usage WHERE ${MATCHING}`,
    values: [...valuesOf(query), query.interval],
  });
  return row?.count ?? 0;
}

export async function sumUsage(registry: Queryable, filter: UsageFilter & { tenantId: string }): Promise<Usage> {
  const [sums] = await registry.query<Sums>({
    text: `SELECT ${SUMS} FROM terrace.usage WHERE ${MATCHING}`,
    values: valuesOf(filter),
  });
  if (!sums) throw new Error('An aggregate gave no row');
  return usageOf(sums);
}

function valuesOf({ tenantId, slug, since, until }: UsageFilter): (string | null)[] {
  return [tenantId, slug, since, until].map((value) => value ?? null);
}

function usageOf({ totalMs, maxMs, histogram, ...counts }: Sums): Usage {
  const shown = (ms: number | null): number | null =>
    ms === null || counts.requests === 0 ? null : Math.round(ms * 100) / 100;
  return {
    ...counts,
    latencyMs: {
      mean: shown(totalMs / counts.requests),
      p50: shown(percentile(histogram, maxMs, 0.5)),
      p95: shown(percentile(histogram, maxMs, 0.95)),
      p99: shown(percentile(histogram, maxMs, 0.99)),
      max: shown(maxMs),
    },
  };
}

import { csvCell } from '#audit';
import type { Queryable } from '#sql';
import { readPeriods, type Period, type PeriodQuery } from '#usage';

const BATCH = 1000;

const CSV_COLUMNS: Readonly<Record<string, (period: Period) => string | number | null>> = {
  tenantId: (period) => period.tenantId,
  slug: (period) => period.slug,
  tier: (period) => period.tier,
  start: (period) => period.start,
  requests: (period) => period.requests,
  errors: (period) => period.errors,
  serverErrors: (period) => period.serverErrors,
  refused: (period) => period.refused,
  jobs: (period) => period.jobs,
  failedJobs: (period) => period.failedJobs,
  jobMs: (period) => period.jobMs,
  storageBytes: (period) => period.storageBytes,
  systemBytes: (period) => period.systemBytes,
  fileBytes: (period) => period.fileBytes,
  latencyMeanMs: (period) => period.latencyMs.mean,
  latencyP50Ms: (period) => period.latencyMs.p50,
  latencyP95Ms: (period) => period.latencyMs.p95,
  latencyP99Ms: (period) => period.latencyMs.p99,
  latencyMaxMs: (period) => period.latencyMs.max,
};

interface Format {
  readonly contentType: string;
  readonly header: string;
  readonly line: (period: Period) => string;
}

export const USAGE_FORMATS = {
  jsonl: { contentType: 'application/x-ndjson', header: '', line: (period) => `${JSON.stringify(period)}\n` },
  csv: {
    contentType: 'text/csv; charset=utf-8',
    header: csvLine(Object.keys(CSV_COLUMNS)),
    line: (period) => csvLine(Object.values(CSV_COLUMNS).map((cell) => String(cell(period) ?? ''))),
  },
} as const satisfies Record<string, Format>;

/** Each batch is a statement of its own, so a slow reader holds no connection. */
export async function* exportUsage(
  registry: Queryable,
  query: Omit<PeriodQuery, 'order' | 'after' | 'limit'>,
  format: Format,
): AsyncIterable<string> {
  yield format.header;
  let after: Period | undefined;
  do {
    const periods = await readPeriods(registry, { ...query, order: 'ASC', after, limit: BATCH });
    yield periods.map(format.line).join('');
    after = periods[BATCH - 1];
  } while (after);
}

function csvLine(cells: readonly string[]): string {
  return `${cells.map(csvCell).join(',')}\r\n`;
}

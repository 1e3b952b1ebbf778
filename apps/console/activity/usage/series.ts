const HOUR_MS = 3_600_000;
const STEP_MS = { hour: HOUR_MS, day: 24 * HOUR_MS };

export interface Range {
  readonly label: string;
  readonly interval: keyof typeof STEP_MS;
  readonly periods: number;
}

export const DAY: Range = { label: '24 hours', interval: 'hour', periods: 24 };

/** By their names in the URL. */
export const RANGES = new Map<string, Range>([
  ['24h', DAY],
  ['7d', { label: '7 days', interval: 'hour', periods: 7 * 24 }],
  ['30d', { label: '30 days', interval: 'day', periods: 30 }],
  ['90d', { label: '90 days', interval: 'day', periods: 90 }],
]);

export interface Usage {
  readonly requests: number;
  readonly errors: number;
  readonly serverErrors: number;
  readonly refused: number;
  readonly latencyMs: Readonly<Record<'p50' | 'p95' | 'p99', number | null>>;
  readonly jobs: number;
  readonly failedJobs: number;
  readonly jobMs: number;
  readonly systemBytes: number;
}

export type Period = Usage & { readonly start: string };

export interface Point extends Record<'p50' | 'p95' | 'p99', number | null> {
  /** In milliseconds since the epoch. */
  readonly start: number;
  readonly requests: number;
  readonly clientErrors: number;
  readonly serverErrors: number;
  readonly refused: number;
}

/** The start of the range's first period. Its last one holds `now`. */
export function startOf({ interval, periods }: Range, now: number): number {
  return (Math.floor(now / STEP_MS[interval]) - periods + 1) * STEP_MS[interval];
}

/** A point for every period, oldest first. The API leaves out those in which nothing happened. */
export function pointsOf(range: Range, since: number, periods: readonly Period[]): Point[] {
  const byStart = new Map(periods.map((period) => [Date.parse(period.start), period]));
  return Array.from({ length: range.periods }, (_, index) => {
    const start = since + index * STEP_MS[range.interval];
    const { requests = 0, errors = 0, serverErrors = 0, refused = 0, latencyMs } = byStart.get(start) ?? {};
    const { p50 = null, p95 = null, p99 = null } = latencyMs ?? {};
    return { start, requests, clientErrors: errors - serverErrors, serverErrors, refused, p50, p95, p99 };
  });
}

/** Days are metered in UTC, so they are named in it. */
export function periodName({ interval }: Range, start: number): string {
  const options =
    interval === 'day'
      ? ({ timeZone: 'UTC' } as const)
      : ({ hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const);
  return new Date(start).toLocaleString('en', { month: 'short', day: 'numeric', ...options });
}

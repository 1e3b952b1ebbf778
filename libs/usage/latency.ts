/**
 * The upper ends of a histogram's buckets, in milliseconds. One more takes the rest. Histograms add up across runtimes
 * and hours, which percentiles do not. They are stored, so these cannot change.
 */
const BOUNDS = [
  0.5, 1, 1.5, 2, 3, 5, 7.5, 10, 15, 20, 30, 50, 75, 100, 150, 200, 300, 500, 750, 1000, 2000, 5000, 10_000, 30_000,
];

export const BUCKETS = BOUNDS.length + 1;

export function bucketOf(ms: number): number {
  let bucket = 0;
  while (ms > (BOUNDS[bucket] ?? Infinity)) bucket++;
  return bucket;
}

/** Takes the requests of a bucket to be spread evenly over it. Null when there were none at all. */
export function percentile(histogram: readonly number[], maxMs: number, share: number): number | null {
  let rank = share * histogram.reduce((sum, count) => sum + count, 0);
  for (const [bucket, count] of histogram.entries()) {
    if (count > 0 && rank <= count) {
      const lower = BOUNDS[bucket - 1] ?? 0;
      const upper = Math.min(BOUNDS[bucket] ?? Infinity, maxMs);
      return lower + (upper - lower) * (rank / count);
    }
    rank -= count;
  }
  return null;
}

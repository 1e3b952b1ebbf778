import fc from 'fast-check';
import { bucketOf, BUCKETS, percentile } from './latency.ts';

test('a percentile falls in the bucket of the true one, and never above the slowest request', () => {
  const times = fc.array(fc.double({ min: 0.01, max: 100_000, noNaN: true }), { minLength: 1, maxLength: 200 });
  fc.assert(
    fc.property(times, fc.constantFrom(0.5, 0.95, 0.99), (given, share) => {
      const sorted = given.toSorted((a, b) => a - b);
      const histogram = Array.from({ length: BUCKETS }, (_, at) => sorted.filter((ms) => bucketOf(ms) === at).length);
      const found = percentile(histogram, sorted.at(-1)!, share)!;
      expect(bucketOf(found)).toBe(bucketOf(sorted[Math.ceil(share * sorted.length) - 1]!));
      expect(found).toBeLessThanOrEqual(sorted.at(-1)! + 1e-9);
    }),
    { seed: 8, numRuns: 200 },
  );
});

test('there is none without requests', () => {
  expect(percentile([0, 0], 0, 0.5)).toBeNull();
});

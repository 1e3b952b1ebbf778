import { DAY, pointsOf, RANGES, startOf } from './series.ts';

const now = Date.parse('2026-03-02T10:30:00Z');

test('a range ends with the present hour, or the present day in UTC', () => {
  expect(new Date(startOf(DAY, now)).toISOString()).toBe('2026-03-01T11:00:00.000Z');
  expect(new Date(startOf(RANGES.get('30d')!, now)).toISOString()).toBe('2026-02-01T00:00:00.000Z');
});

test('an idle period has no requests and no latency, and no error counts twice', () => {
  const counts = {
    requests: 10,
    errors: 3,
    serverErrors: 1,
    refused: 0,
    jobs: 0,
    failedJobs: 0,
    jobMs: 0,
    systemBytes: 0,
  };
  const busy = { ...counts, start: '2026-03-02T10:00:00.000Z', latencyMs: { p50: 1, p95: 2, p99: 3 } };
  const points = pointsOf(DAY, startOf(DAY, now), [busy]);
  expect(points).toHaveLength(24);
  expect(points.slice(-2)).toMatchObject([
    { requests: 0, clientErrors: 0, p95: null },
    { requests: 10, clientErrors: 2, serverErrors: 1, p95: 2 },
  ]);
});

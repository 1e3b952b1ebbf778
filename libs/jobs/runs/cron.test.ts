import fc from 'fast-check';
import { nextFiring } from './cron.ts';

/** Each is computed afresh from the one before, a moment late, as a worker does. */
function firings(cron: string, timeZone: string, from: string, count: number) {
  let after = new Date(from);
  return Array.from({ length: count }, () => {
    const next = nextFiring({ cron, timeZone }, after)!;
    after = new Date(next.getTime() + 300);
    return next.toISOString().slice(5, 16);
  });
}

test.each([
  ['keeps its local time', '0 9 * * *', '2026-03-28T00:00Z', ['03-28T08:00', '03-29T07:00']],
  ['fires at a jump that skips it', '30 2 * * *', '2026-03-28T02:00Z', ['03-29T01:00', '03-30T00:30']],
  ['fires once in a repeated hour', '30 2 * * *', '2026-10-24T02:00Z', ['10-25T00:30', '10-26T01:30']],
  [
    'goes on hourly through a repeated hour',
    '0 * * * *',
    '2026-10-24T23:30Z',
    ['10-25T00:00', '10-25T01:00', '10-25T02:00'],
  ],
  ['does not go back into a repeated hour', '15,45 2 * * *', '2026-10-25T01:05Z', ['10-26T01:15']],
  ['goes on hourly through a jump', '0 * * * *', '2026-03-28T23:30Z', ['03-29T00:00', '03-29T01:00', '03-29T02:00']],
])('in Berlin a schedule %s', (_title, cron, from, expected) => {
  expect(firings(cron, 'Europe/Berlin', from, expected.length)).toEqual(expected);
});

test('a daily schedule fires once a day through any change of the clocks', () => {
  const changes = fc.constantFrom(
    ['America/New_York', '2026-03-06'],
    ['America/New_York', '2026-10-30'],
    ['Australia/Lord_Howe', '2026-04-02'],
    ['Australia/Lord_Howe', '2026-10-01'],
    ['America/Santiago', '2026-04-03'],
    ['America/Santiago', '2026-09-04'],
  );
  fc.assert(
    fc.property(changes, fc.constantFrom(23, 0, 1, 2, 3), fc.constantFrom(0, 15, 45), ([zone, day], hour, minute) => {
      const times = firings(`${minute} ${hour} * * *`, zone, day, 5).map((time) => Date.parse(`2026-${time}Z`));
      for (const [index, time] of times.slice(1).entries()) {
        expect(Math.abs((time - times[index]) / 3_600_000 - 24)).toBeLessThanOrEqual(1);
      }
    }),
    { seed: 7, numRuns: 120 },
  );
});

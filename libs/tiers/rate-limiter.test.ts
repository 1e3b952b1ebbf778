import fc from 'fast-check';
import { RateLimiter } from './rate-limiter.ts';

function alone() {
  const clock = { now: 1000 };
  return { clock, limiter: new RateLimiter(undefined, () => clock.now) };
}

test.each([1, 3, 7, 100, 3000])(
  'exactly %i requests pass at once, counting down, and the next is told when',
  (rate) => {
    const { clock, limiter } = alone();
    const left = Array.from({ length: rate }, () => limiter.take('a', rate));
    expect(left).toEqual(left.map((_, index) => rate - index - 1));
    expect(limiter.take('a', rate)).toBeCloseTo(-1000 / rate);
    expect(limiter.take('b', rate)).toBe(rate - 1);
    clock.now += 1000 / rate;
    expect(limiter.take('a', rate)).toBe(0);
  },
);

test('no more pass than a burst and the rate allow, and refusals cost nothing', () => {
  const pauses = fc.array(fc.integer({ min: 0, max: 60 }), { minLength: 100, maxLength: 400 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 50 }), pauses, (rate, gaps) => {
      const { clock, limiter } = alone();
      let passed = 0;
      for (const gap of gaps) {
        clock.now += gap;
        if (limiter.take('a', rate) >= 0) passed++;
      }
      expect(passed).toBeLessThanOrEqual(rate + (rate * (clock.now - 1000)) / 1000 + 1e-3);
      clock.now += 1000;
      expect(limiter.take('a', rate)).toBe(rate - 1);
    }),
    { seed: 8, numRuns: 100 },
  );
});

import { Backlog } from './backlog.ts';
import { BACKLOG } from './limits.ts';

const HELD = { name: 'heldBytes', max: 1000, unit: 'bytes', code: 'overloaded' } as const;

/** A runtime that answers in order of arrival, on a clock of its own that ticks in milliseconds. */
function simulate(ms: number, answersPerMs: (now: number) => number, arrivals: (now: number) => string[]) {
  const backlog = new Backlog(HELD);
  const queue: { tenant: string; at: number }[] = [];
  const [refused, waits] = [[], []] as [string[], number[]];
  let [credit, longest] = [0, 0];
  for (let now = 0; now < ms; now++) {
    for (const tenant of arrivals(now)) {
      if (backlog.obstacle(tenant, 0, now)) {
        refused.push(tenant);
        continue;
      }
      backlog.enter(tenant, 0, now);
      longest = Math.max(longest, queue.push({ tenant, at: now }));
    }
    for (credit = queue.length > 0 ? credit + answersPerMs(now) : 0; credit >= 1 && queue.length > 0; credit--) {
      const { tenant, at } = queue.shift()!;
      backlog.leave(tenant, 0, now);
      waits.push(now - at);
    }
  }
  return { refused, waits, longest };
}

const times = (count: number, tenant = 'flood') => Array<string>(count).fill(tenant);

test('at ten times its pace it stays busy, keeps waits short, and spares a quiet tenant', () => {
  const { refused, waits } = simulate(
    30_000,
    () => 1,
    (now) => [...times(10), ...times(now % 50 ? 0 : 1, 'quiet')],
  );
  expect(waits).toHaveLength(30_000);
  expect(Math.max(...waits)).toBeLessThan(3000);
  expect(Math.max(...waits.slice(10_000))).toBeLessThan(BACKLOG.waitMs * 1.1);
  expect(new Set(refused)).toEqual(new Set(['flood']));
});

test('a flood that is spread over thousands of tenants is bounded too', () => {
  let next = 0;
  const { longest } = simulate(
    20_000,
    () => 1,
    () => times(10).map(() => `tenant ${next++ % 20_000}`),
  );
  expect(longest).toBeLessThan(3000);
});

test('a runtime that answers nothing holds the least backlog, beyond the first burst', () => {
  expect(
    simulate(
      10_000,
      () => 0,
      () => times(1),
    ).longest,
  ).toBe(BACKLOG.least + BACKLOG.burstMs - 1);
});

test('bursts, and the stall of a deploy under a steady load, are not refused', () => {
  expect(
    simulate(
      20_000,
      () => 1,
      (now) => times(now % 5000 < 200 ? 10 : 0),
    ).refused,
  ).toEqual([]);
  expect(
    simulate(
      9000,
      (now) => (now > 5000 && now < 5800 ? 0 : 4),
      () => times(2),
    ).refused,
  ).toEqual([]);
});

test('a tenant holds no more bytes than it leaves free, and they come back', () => {
  const backlog = new Backlog(HELD);
  const fill = (tenant: string) => {
    let held = 0;
    for (; !backlog.obstacle(tenant, 10, 0); held += 10) backlog.enter(tenant, 10, 0);
    return held;
  };
  expect(['a', 'b', 'c'].map(fill)).toEqual([500, 250, 130]);
  expect(backlog.obstacle('a', 10, 0)).toMatchObject({ status: 503, extensions: { limit: { name: 'heldBytes' } } });
  expect(backlog.obstacle('a', 0, 0)).toBeUndefined();
  for (let left = 0; left < 500; left += 10) backlog.leave('a', 10, 0);
  expect(fill('a')).toBe(310);
});

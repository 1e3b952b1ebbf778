import { jest } from '@jest/globals';
import { superuserUrl } from '../../support/index.ts';
import { backendOf, closedLatch, openPool, quick, target, times } from './latch.fixture.ts';

const url = superuserUrl();

// The pool's clock stands still until a test moves it, so a statement is as slow as the test says on any machine.
let now = 0;
beforeEach(() => {
  jest.spyOn(performance, 'now').mockImplementation(() => now);
});
afterEach(() => {
  jest.restoreAllMocks();
});

describe('a tenant', () => {
  /** Two backends: the first knows `a` and `b`, and the second is idle and knows neither. */
  async function sharedHome() {
    const pool = openPool({ max: 2, maxPerShare: 2 });
    const [a, b] = [pool.database(url, 'a'), pool.database(url, 'b')];
    const home = await backendOf(a);
    expect(await backendOf(b)).toBe(home);
    await b.transaction(() => backendOf(pool.database(url, 'c')));
    expect(pool.stats()).toMatchObject({ open: 2, idle: 2 });
    return { a, b, home };
  }

  test('waits for the backend that knows it, though another is idle', async () => {
    const { a, b, home } = await sharedHome();
    expect(await Promise.all([backendOf(b), backendOf(a)])).toEqual([home, home]);
  });

  test('takes another backend when its own stays busy', async () => {
    const { a, b, home } = await sharedHome();
    const backend = await b.transaction(() => {
      const waiting = backendOf(a);
      now += 20;
      return waiting;
    });
    expect(backend).not.toBe(home);
  });

  test('takes another backend at once when it has a backlog', async () => {
    const { a } = await sharedHome();
    expect(new Set(await Promise.all(times(3, () => backendOf(a)))).size).toBe(2);
  });

  test("keeps its backend through a burst of Terrace's own statements", async () => {
    const pool = openPool({ max: 2, maxPerShare: 2 });
    const home = await backendOf(pool.database(url, 'a'));
    await pool.database(url, 'b').query(quick);
    await Promise.all(times(10, () => pool.database(target('registry')).query(quick)));
    expect(await backendOf(pool.database(url, 'a'))).toBe(home);
  });

  test('that is new gets a new backend when the others are filling up', async () => {
    const pool = openPool({ max: 3, maxSharesPerConnection: 8 });
    const backends = [];
    for (let n = 0; n < 12; n++) backends.push(await backendOf(pool.database(url, String(n))));
    expect([...new Set(backends)].map((pid) => backends.filter((other) => other === pid).length)).toEqual([4, 4, 4]);
  });
});

describe('after a flood of slow statements', () => {
  async function flooded(share = 'noisy') {
    const pool = openPool({ max: 10, homeWaitMs: 0 });
    const noisy = pool.database(url, share);
    const latch = await closedLatch();
    const flood = times(8, () => noisy.query(latch.statement));
    await latch.untilBlocked(8);
    now += 1000;
    latch.open();
    await Promise.all(flood);

    /** How many of eight more statements the pool would let run at once. */
    const admitted = async (statement = latch.statement) => {
      const running = times(8, () => noisy.query(statement));
      const { waiting } = pool.stats();
      await Promise.all(running);
      return 8 - waiting;
    };
    return { pool, noisy, slow: latch.statement, admitted };
  }

  test('a tenant is held to one connection while a neighbour is active, in any database', async () => {
    const { pool, admitted } = await flooded();
    await pool.database(target('other'), 'quiet').query(quick);
    expect(await admitted()).toBe(1);
  });

  test('a new statement does not escape that', async () => {
    const { pool, admitted } = await flooded();
    await pool.database(url, 'quiet').query(quick);
    expect(await admitted({ text: 'SELECT 2' })).toBe(1);
  });

  test("the tenant's other statements do not queue behind the slow ones", async () => {
    const { pool, noisy, slow } = await flooded();
    await pool.database(url, 'quiet').query(quick);
    const running = [...times(3, () => noisy.query(slow)), noisy.query(quick)];
    expect(pool.stats().waiting).toBe(2);
    await Promise.all(running);
  });

  test("it is not held back for its own sake, for Terrace's, or for a neighbour that has gone quiet", async () => {
    const { pool, noisy, admitted } = await flooded();
    await pool.database(url, 'quiet').query(quick);
    now += 2001;
    await noisy.query(quick);
    await pool.database(url).query(quick);
    await pool.session(url, (session) => session.query(quick), 'quiet');
    expect(await admitted()).toBe(8);
  });

  test('quick statements earn the connections back', async () => {
    const { pool, noisy, admitted } = await flooded();
    for (let n = 0; n < 40; n++) await noisy.query(quick);
    await pool.database(url, 'quiet').query(quick);
    expect(await admitted(quick)).toBe(8);
  });

  test('it is forgotten in a few seconds', async () => {
    const { pool, admitted } = await flooded();
    now += 5001;
    await pool.database(url, 'quiet').query(quick);
    expect(await admitted()).toBe(8);
  });

  test("Terrace's own work is never held back", async () => {
    const { pool, admitted } = await flooded('');
    await pool.database(url, 'quiet').query(quick);
    expect(await admitted()).toBe(8);
  });
});

test('slow work that comes one at a time is no flood', async () => {
  const pool = openPool({ max: 10, homeWaitMs: 0 });
  const reports = pool.database(url, 'reports');
  for (let n = 0; n < 5; n++) await reports.transaction(async () => (now += 100));
  await pool.database(url, 'quiet').query(quick);
  const running = times(8, () => reports.query(quick));
  expect(pool.stats().waiting).toBe(0);
  await Promise.all(running);
});

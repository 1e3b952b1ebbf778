import fc from 'fast-check';
import { eventually, superuserUrl, testConnections, uniqueName } from '../../support/index.ts';
import { backendOf, closedLatch, openPool, quick, target, times } from './latch.fixture.ts';

const url = superuserUrl();

async function backendsNamed(prefix) {
  const text = 'SELECT FROM pg_stat_activity WHERE starts_with(application_name, $1)';
  return (
    await testConnections()
      .database(url)
      .query({ text, values: [prefix] })
  ).length;
}

test('many more targets than connections are all served, inside a limit that the server enforces', async () => {
  const login = uniqueName();
  // One to spare: a backend gives up its slot a moment after it closes its socket.
  await testConnections()
    .database(url)
    .query({ text: `CREATE ROLE ${login} LOGIN PASSWORD 'p' CONNECTION LIMIT 5` });
  const pool = openPool({ max: 4 });
  const limited = (n) => `postgres://${login}:p@${new URL(url).host}/terrace?application_name=${n % 25}`;
  const text = "SELECT current_setting('application_name') AS name";
  const answers = await Promise.all(times(100, (n) => pool.database(limited(n), String(n % 25)).query({ text })));
  expect(answers).toEqual(times(100, (n) => [{ name: String(n % 25) }]));
  expect(pool.stats()).toMatchObject({ open: 4, waiting: 0, refused: 0 });
});

test('a share with slow statements gets most of the connections, and its neighbour is served meanwhile', async () => {
  const pool = openPool({ max: 10 });
  const latch = await closedLatch();
  const flood = times(50, () => pool.database(url, 'noisy').query(latch.statement));
  await latch.untilBlocked(8);
  await Promise.all(times(20, () => pool.database(url, 'quiet').query(quick)));
  expect(pool.stats().waiting).toBe(42);
  latch.open();
  await Promise.all(flood);
});

test('the shares of one target leave room for another target', async () => {
  const pool = openPool({ max: 10 });
  const latch = await closedLatch();
  const flood = times(30, (n) => pool.database(url, String(n)).query(latch.statement));
  await latch.untilBlocked(9);
  expect(await pool.database(target('other')).query(quick)).toHaveLength(1);
  latch.open();
  await Promise.all(flood);
});

test('waiting shares take turns, whoever came first', async () => {
  const pool = openPool({ max: 1 });
  await pool.database(url).query(quick);
  let order = '';
  const ask = (share) => pool.database(url, share).transaction(async () => (order += share));
  await Promise.all('aaaaabbcc'.split('').map(ask));
  expect(order).toBe('aabcabcaa');
});

test('a target that is never idle does not keep the only connection from another', async () => {
  const pool = openPool({ max: 1 });
  const other = { served: false };
  const busy = times(4, async () => {
    while (!other.served) await pool.database(url).query(quick);
  });
  expect(await pool.database(target('other')).query(quick)).toHaveLength(1);
  other.served = true;
  await Promise.all(busy);
});

test('a few statements in a row share a new connection, although other targets wait for its place', async () => {
  const pool = openPool({ max: 2 });
  const request = async (database) => {
    for (let statement = 0; statement < 3; statement++) await database.query(quick);
  };
  await Promise.all(times(20, (n) => request(pool.database(target(`row${n}`), String(n)))));
  expect(pool.stats().opened).toBeLessThan(30);
});

test('a share goes back to the backend that knows it', async () => {
  const pool = openPool({ max: 4 });
  const backends = () => times(3, (n) => backendOf(pool.database(url, String(n))));
  const first = await Promise.all(backends());
  expect(new Set(first).size).toBe(3);
  for (const n of [0, 2, 1, 0]) expect(await backendOf(pool.database(url, String(n)))).toBe(first[n]);
});

test('tenants that arrive one after another meet the same backend, however many are idle', async () => {
  const pool = openPool({ max: 5 });
  const one = target(uniqueName());
  await Promise.all(times(3, (n) => backendOf(pool.database(one, `early${n}`))));
  const backends = new Set();
  for (const share of ['a', 'b', 'c']) backends.add(await backendOf(pool.database(one, share)));
  expect([pool.stats().idle, backends.size]).toEqual([3, 1]);
});

test('a backend that has served too many shares is replaced', async () => {
  const pool = openPool({ max: 1, maxSharesPerConnection: 3 });
  const backends = await Promise.all(times(9, (n) => backendOf(pool.database(url, String(n)))));
  expect(new Set(backends).size).toBe(3);
});

test("a full queue refuses at once, and one share's backlog does not fill it for others", async () => {
  const pool = openPool({ max: 1, maxQueuedPerShare: 2, maxQueued: 3 });
  const latch = await closedLatch();
  const accepted = times(3, () => pool.database(url, 'a').query(latch.statement));
  const refusal = (max) => ({ code: 'overloaded', extensions: { limit: { name: 'connectionQueue', max } } });
  await expect(pool.database(url, 'a').query(quick)).rejects.toMatchObject(refusal(2));
  accepted.push(pool.database(url, 'b').query(quick));
  await expect(pool.database(url, 'c').query(quick)).rejects.toMatchObject(refusal(3));
  latch.open();
  await Promise.all(accepted);
  expect(pool.stats().refused).toBe(2);
});

test('a wait that goes on too long is refused', async () => {
  const pool = openPool({ max: 1, maxWaitMs: 40 });
  const latch = await closedLatch();
  const holder = pool.database(url).query(latch.statement);
  await expect(pool.database(url).query(quick)).rejects.toThrow(/connectionWait/);
  latch.open();
  await holder;
  expect(await pool.database(url).query(quick)).toHaveLength(1);
});

test('sessions that query the pool and open further sessions all finish', async () => {
  const pool = openPool({ max: 4 });
  const nested = (n) =>
    pool.session(url, () => pool.session(url, async () => (await pool.database(url).query(quick)).length + n));
  expect(await Promise.all(times(12, nested))).toEqual(times(12, (n) => n + 1));
});

test('idle connections are closed, and their target forgotten', async () => {
  const pool = openPool({ max: 2, idleMs: 20 });
  await pool.database(url).query(quick);
  await eventually(() => expect(pool.stats()).toMatchObject({ open: 0, targets: 0 }));
});

test('releasing a target closes its connections, a busy one when it has finished', async () => {
  const name = uniqueName();
  const pool = openPool({ max: 4 });
  const latch = await closedLatch();
  const busy = pool.database(target(name)).query(latch.statement);
  await Promise.all([pool.database(target(name)).query(quick), latch.untilBlocked(1)]);
  await pool.release(target(name));
  await eventually(async () => (await backendsNamed(name)) === 1);
  latch.open();
  expect(await busy).toHaveLength(1);
  await eventually(async () => (await backendsNamed(name)) === 0);
});

test('any mix of work and failures ends with every place accounted for', async () => {
  const kinds = {
    query: (pool, at, share) => pool.database(at, share).query(quick),
    refused: (pool, at, share) => pool.database(at, share).query({ text: 'SELECT 1 / 0' }),
    killed: (pool, at, share) =>
      pool.database(at, share).query({ text: 'SELECT pg_terminate_backend(pg_backend_pid())' }),
    unknown: (pool, at, share) => pool.database(at.replace('/terrace?', '/absent?'), share).query(quick),
    transaction: (pool, at, share) => pool.database(at, share).transaction((inner) => inner.query(quick)),
    session: (pool, at, share) => pool.session(at, () => pool.database(at, share).query(quick), share),
    release: (pool, at) => pool.release(at),
  };
  const step = fc.tuple(
    fc.constantFrom(...Object.keys(kinds)),
    fc.constantFrom('x', 'y', 'z'),
    fc.constantFrom('a', 'b'),
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 30 }), async (steps) => {
    const pool = openPool({ max: 3 });
    const outcomes = await Promise.allSettled(
      steps.map(([kind, name, share]) =>
        kinds[kind](pool, target(name), share).finally(() => expect(pool.stats().open).toBeLessThanOrEqual(3)),
      ),
    );
    const failing = ['refused', 'killed', 'unknown'];
    expect(outcomes.map(({ status }) => status === 'rejected')).toEqual(steps.map(([kind]) => failing.includes(kind)));
    await pool.close();
    expect(pool.stats()).toMatchObject({ open: 0, idle: 0, waiting: 0 });
  });
  await fc.assert(property, { seed: 7, numRuns: 10 });
});

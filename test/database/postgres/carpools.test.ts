import { setImmediate } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { createDatabase, testConnections } from '../../support/index.ts';
import { backendOf, openPool, terminate, times } from './latch.fixture.ts';

const INSERT = 'INSERT INTO item (id) VALUES ($1) RETURNING id, txid_current()::text AS transaction';

let url, observer;

beforeAll(async () => {
  url = await createDatabase();
  observer = testConnections().database(url);
  await observer.query({ text: 'CREATE TABLE item (id int PRIMARY KEY)' });
});

// The pool's clock stands still until a test moves it, so a statement is as slow as the test says on any machine.
let now = 0;
beforeEach(async () => {
  jest.spyOn(performance, 'now').mockImplementation(() => now);
  await observer.query({ text: 'DELETE FROM item' });
});
afterEach(() => {
  jest.restoreAllMocks();
});

/** Tenants with one home, where each has run its own statement once. */
async function neighbours(count, options = {}) {
  const pool = openPool({ max: 4, slowMs: 60_000, ...options });
  const tenants = [];
  for (const index of times(count)) {
    const database = pool.database(url, `tenant ${index}`);
    const text = `${INSERT} -- ${index}`;
    const insert = async (id, convoy = 'insert') =>
      (await database.query({ text, values: [id], convoy, prepare: true }))[0];
    await insert(-1 - index);
    tenants.push({ database, insert });
  }
  expect(pool.stats().open).toBe(1);
  return tenants;
}

const stored = async () =>
  (await observer.query({ text: 'SELECT id FROM item WHERE id >= 0 ORDER BY id' })).map(({ id }) => id);
const transactions = (rows) => new Set(rows.map(({ transaction }) => transaction)).size;
const waiters = () =>
  observer.query({
    text: `SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
  });

test('quiet tenants of one backend share transactions, 16 at most, and each gets its own rows', async () => {
  const rows = await Promise.all((await neighbours(20)).map(({ insert }, index) => insert(index)));
  expect(rows.map(({ id }) => id)).toEqual(times(20));
  expect(transactions(rows)).toBe(2);
  expect(transactions(rows.slice(0, 16))).toBe(1);
});

test('a tenant has one seat, an unmarked statement none, and a read none among inserts', async () => {
  const [a, b, c, d] = await neighbours(4);
  const [first, second, neighbour, unmarked, read] = await Promise.all([
    a.insert(1),
    a.insert(2),
    b.insert(3),
    c.insert(4, null),
    d.insert(5, 'read'),
  ]);
  expect(neighbour.transaction).toBe(first.transaction);
  expect(transactions([first, second, unmarked, read])).toBe(4);
});

test('an error goes to its own tenant only, and no row is lost or stored twice', async () => {
  const circular = {};
  Object.assign(circular, { circular });
  const tenants = await neighbours(4);
  const outcomes = async (ids) =>
    (await Promise.allSettled(ids.map((id, index) => tenants[index].insert(id)))).map(
      ({ value, reason }) => value?.id ?? reason.code ?? reason.name,
    );
  expect(await outcomes([1, -1, 'x', 2])).toEqual([1, '23505', '22P02', 2]);
  await Promise.all([tenants[1].insert(3), tenants[2].insert(4)]);
  expect(await outcomes([5, 6, circular, 7])).toEqual([5, 6, 'TypeError', 7]);
  expect(await stored()).toEqual([1, 2, 3, 4, 5, 6, 7]);
});

test('a statement that blocks holds the others up for slowMs, and then has its full time alone', async () => {
  const [a, b, c] = await neighbours(3, { slowMs: 50, homeWaitMs: 0 });
  const { blocked } = await observer.transaction(async (holder) => {
    await holder.query({ text: 'INSERT INTO item VALUES (2)' });
    const [before, held, after] = [a.insert(1), b.insert(2), c.insert(3)];
    expect([(await before).id, (await after).id]).toEqual([1, 3]);
    await holder.query({ text: 'SELECT pg_sleep(0.2); DELETE FROM item WHERE id = 2' });
    return { blocked: held };
  });
  expect((await blocked).id).toBe(2);
  expect(await stored()).toEqual([1, 2, 3]);
});

test('the time limit ends with the carpool', async () => {
  const [a, b] = await neighbours(2);
  expect(transactions(await Promise.all([a.insert(1), b.insert(2)]))).toBe(1);
  expect(await a.database.query({ text: 'SHOW statement_timeout' })).toEqual([{ statement_timeout: '0' }]);
});

test('nobody is left waiting for a home that is held up', async () => {
  const [a, b, c] = await neighbours(3);
  const rows = await c.database.transaction(() => {
    const waiting = Promise.all([a.insert(1), b.insert(2)]);
    now += 20;
    return waiting;
  });
  expect(rows.map(({ id }) => id)).toEqual([1, 2]);
});

test('nobody waits behind the backlog of the tenant that is first in line', async () => {
  const [a, b, c] = await neighbours(3, { maxPerShare: 1 });
  const { first } = await a.database.transaction(async () => {
    const [first, ...others] = [a.insert(1), b.insert(2), c.insert(3)];
    await setImmediate();
    now += 20;
    expect((await Promise.all(others)).map(({ id }) => id)).toEqual([2, 3]);
    return { first };
  });
  expect((await first).id).toBe(1);
});

test('nothing is sent again after a lost connection, since it may have committed', async () => {
  const [a, b] = await neighbours(2);
  const outcomes = await observer.transaction(async (holder) => {
    await holder.query({ text: 'INSERT INTO item VALUES (2)' });
    const pending = Promise.allSettled([a.insert(1), b.insert(2)]);
    let found = [];
    while (found.length === 0) found = await waiters();
    await terminate(found[0].pid);
    return pending;
  });
  expect(outcomes.map(({ reason }) => reason?.code)).toEqual(['unavailable', 'unavailable']);
  expect(await stored()).toEqual([2]);
});

test('a crowd that arrives at once is settled in a few backends, and stays there', async () => {
  const pool = openPool({ max: 20, maxSharesPerConnection: 40 });
  const crowd = times(80).map((index) => pool.database(url, `tenant ${index}`));
  for (const database of crowd.slice(0, 11)) await backendOf(database);
  const homes = await Promise.all(crowd.map(backendOf));
  expect(new Set(homes).size).toBeLessThanOrEqual(6);
  // The first few also have the home from before the crowd came.
  expect(await Promise.all(crowd.slice(11).map(backendOf))).toEqual(homes.slice(11));
});

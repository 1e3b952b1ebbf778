import { poolLimits } from '../../../libs/postgres/limits.ts';
import { Connection } from '../../../libs/postgres/pool/connection.ts';
import { Convoys } from '../../../libs/postgres/pool/convoys.ts';
import { afterFile, createDatabase, testConnections } from '../../support/index.ts';
import { times } from './latch.fixture.ts';

const INSERT = 'INSERT INTO item (id) VALUES ($1) RETURNING id, txid_current()::text AS transaction';
/** With `$2` it ends as a timeout ends a statement, and no other case has to be quick to escape that. */
const READ = 'SELECT $1::int AS n, CASE WHEN $2 THEN concat(pg_cancel_backend(pg_backend_pid()), pg_sleep(60)) END';

let url, database;

beforeAll(async () => {
  url = await createDatabase();
  database = testConnections().database(url);
  await database.query({ text: 'CREATE TABLE item (id int PRIMARY KEY)' });
});

beforeEach(() => database.query({ text: 'DELETE FROM item' }));

/** Convoys over one real connection. Trips report the time that the test sets, so that no case depends on speed. */
async function convoys({ prepare = true } = {}) {
  const connection = new Connection(url, poolLimits({ max: 4, prepare }), () => undefined);
  await connection.open();
  afterFile(() => connection.close());
  const state = { ms: 0.1, trips: [] };
  let turn = Promise.resolve();
  const lane = new Convoys(async (statements) => {
    state.trips.push(statements.map(({ convoy }) => convoy));
    turn = turn.then(() => connection.run(statements));
    return { ...(await turn), ms: state.ms };
  });
  const send = (text, convoy, ...values) => lane.query({ text, values, convoy, prepare: true });
  const insert = (id) => send(INSERT, 'insert', id);
  const read = (n, timesOut = false) => send(READ, 'read', n, timesOut);
  // Under contention each statement is timed once, alone.
  await Promise.all([read(0), read(0), insert(-1)]);
  state.trips = [];
  return Object.assign(state, { send, insert, read });
}

const sizes = ({ trips }) => trips.map((trip) => trip.length);
const stored = async () =>
  (await database.query({ text: 'SELECT id FROM item WHERE id >= 0 ORDER BY id' })).map(({ id }) => id);

test.each([true, false])(
  'statements that arrive together share a trip and keep their rows (prepared: %s)',
  async (prepare) => {
    const lane = await convoys({ prepare });
    const rows = await Promise.all(times(21).map((n) => lane.read(n)));
    expect(rows.map(([{ n }]) => n)).toEqual(times(21));
    expect(sizes(lane)).toEqual([1, 16, 4]);
  },
);

test('a quiet tenant waits for nothing', async () => {
  const lane = await convoys();
  const pending = lane.read(1);
  expect(sizes(lane)).toEqual([1]);
  await pending;
});

test('inserts share a commit, and never travel with reads or with unmarked statements', async () => {
  const lane = await convoys();
  const unmarked = () => lane.send(READ, undefined, 0, false);
  const [, [first], , , [second]] = await Promise.all([
    unmarked(),
    lane.insert(1),
    lane.read(1),
    unmarked(),
    lane.insert(2),
  ]);
  expect(first.transaction).toBe(second.transaction);
  expect(lane.trips).toEqual([[undefined], [undefined], ['read'], ['insert', 'insert']]);
  expect(await stored()).toEqual([1, 2]);
});

test('one that fails takes no other with it, and none is stored twice or lost', async () => {
  const lane = await convoys();
  const results = await Promise.allSettled([lane.read(0), ...[1, 2, 1, 'x', 3].map(lane.insert)]);
  expect(results.slice(1).map(({ value, reason }) => value?.[0].id ?? reason.code)).toEqual([
    1,
    2,
    '23505',
    '22P02',
    3,
  ]);
  expect(sizes(lane)).toEqual([1, 5, 1, 1, 1, 1, 1]);
  expect(await stored()).toEqual([1, 2, 3]);
});

test('one that timed out is not run again', async () => {
  const lane = await convoys();
  const results = await Promise.allSettled([lane.read(0), lane.read(1), lane.read(2, true), lane.read(3)]);
  expect(results.map(({ value, reason }) => value?.[0].n ?? reason.code)).toEqual([0, 1, '57014', 3]);
  expect(sizes(lane)).toEqual([1, 3, 1, 1]);
});

test('when the connection is lost, nothing is sent again', async () => {
  const lane = await convoys();
  const text = 'SELECT CASE WHEN $1 THEN pg_terminate_backend(pg_backend_pid()) END';
  await Promise.all([lane.read(0), lane.send(text, 'insert', false)]);
  lane.trips = [];
  const [, ...results] = await Promise.allSettled([lane.read(0), lane.insert(1), lane.send(text, 'insert', true)]);
  expect(results.map(({ reason }) => reason.code)).toEqual(['unavailable', 'unavailable']);
  expect(sizes(lane)).toEqual([1, 2]);
});

test('a statement that was slow goes alone', async () => {
  const lane = await convoys();
  lane.ms = 60_000;
  await lane.read(0);
  lane.trips = [];
  await Promise.all(times(4).map((n) => lane.read(n)));
  expect(sizes(lane)).toEqual([1, 1, 1, 1]);
});

test('a convoy survives a change of its columns', async () => {
  await database.query({ text: 'CREATE TABLE shape (a int); INSERT INTO shape VALUES (1)' });
  const lane = await convoys();
  const all = () => Promise.all([lane.read(0), ...times(3).map(() => lane.send('SELECT * FROM shape', 'read'))]);
  await all();
  await database.query({ text: "ALTER TABLE shape ADD b text DEFAULT 'new'" });
  expect((await all()).slice(1)).toEqual(times(3).map(() => [{ a: 1, b: 'new' }]));
});

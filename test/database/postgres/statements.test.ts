import { isDatabaseError } from '#postgres';
import { scratchStore, superuserUrl, uniqueName } from '../../support/index.ts';
import { backendOf, openPool } from './latch.fixture.ts';

const { namespace } = await scratchStore();
// With one connection, whatever a statement leaves behind meets the next.
const pool = openPool({ max: 1 });
const database = pool.database(superuserUrl());

async function newTable() {
  const table = `${namespace}.${uniqueName()}`;
  await database.query({ text: `CREATE TABLE ${table} (n integer); INSERT INTO ${table} VALUES (1)` });
  return table;
}

const countOf = async (table) => (await database.query({ text: `SELECT FROM ${table}` })).length;

test('of several commands, the rows of the last come back', async () => {
  expect(await database.query({ text: 'SELECT 1 AS a; SELECT 2 AS b' })).toEqual([{ b: 2 }]);
});

test('a refused statement throws the database error and keeps its connection', async () => {
  const before = await backendOf(database);
  const error = await database.query({ text: 'SELECT 1 / 0' }).catch((caught) => caught);
  expect(isDatabaseError(error) && error.code).toBe('22012');
  expect(await backendOf(database)).toBe(before);
});

test('a value that cannot be sent fails its statement alone', async () => {
  const statement = { text: 'SELECT $1::jsonb AS value', prepare: true };
  await expect(database.query({ ...statement, values: [{ big: 1n }] })).rejects.toThrow(/BigInt/);
  expect(await database.query({ ...statement, values: ['1'] })).toEqual([{ value: 1 }]);
});

describe('prepared statements', () => {
  test('are prepared once', async () => {
    const text = `SELECT $1::integer AS ${uniqueName()}`;
    for (const n of [1, 2, 3]) await database.query({ text, values: [n], prepare: true });
    const uses = 'SELECT generic_plans + custom_plans AS uses FROM pg_prepared_statements WHERE statement = $1';
    expect(await database.query({ text: uses, values: [text] })).toEqual([{ uses: '3' }]);
  });

  test.each([
    ['a new column', 'ALTER TABLE % ADD m integer', { n: 1, m: null }],
    ['a change of the result and parameter types', 'ALTER TABLE % ALTER n TYPE text', { n: '1' }],
    ['a table made anew', 'DROP TABLE %; CREATE TABLE % AS SELECT 1::bigint AS n', { n: '1' }],
    ['being deallocated', 'DEALLOCATE ALL', { n: 1 }],
  ])('survive %s, in a transaction and outside', async (_, ddl, row) => {
    const table = await newTable();
    const statement = { text: `SELECT * FROM ${table} WHERE n = $1`, values: ['1'], prepare: true };
    await database.query(statement);
    await database.transaction((transaction) => transaction.query(statement));
    await database.query({ text: ddl.replaceAll('%', table) });
    expect(await database.transaction((transaction) => transaction.query(statement))).toEqual([row]);
    expect(await database.query(statement)).toEqual([row]);
  });

  test('are bounded on a backend, which is replaced when full', async () => {
    const small = openPool({ max: 1, maxPreparedPerConnection: 5 });
    const held = [];
    for (let n = 0; n < 12; n++) {
      const text = `SELECT count(*)::integer AS held, ${n} FROM pg_prepared_statements`;
      held.push((await small.database(superuserUrl()).query({ text, prepare: true }))[0].held);
    }
    expect(held).toEqual([1, 2, 3, 4, 5, 1, 2, 3, 4, 5, 1, 2]);
  });

  test('count for more when they are long', async () => {
    const small = openPool({ max: 1, maxPreparedPerConnection: 5 });
    const held = [];
    for (let n = 0; n < 4; n++) {
      const text = `SELECT count(*)::integer AS held, ${n} FROM pg_prepared_statements`.padEnd(3000);
      held.push((await small.database(superuserUrl()).query({ text, prepare: true }))[0].held);
    }
    expect(held).toEqual([1, 2, 1, 2]);
  });
});

describe('a transaction', () => {
  test('commits when its work resolves, and runs statements asked together in order', async () => {
    const table = await newTable();
    const [, , rows] = await database.transaction((transaction) =>
      Promise.all(
        [`INSERT INTO ${table} VALUES (2)`, `UPDATE ${table} SET n = n * 10`, `SELECT sum(n) FROM ${table}`].map(
          (text) => transaction.query({ text }),
        ),
      ),
    );
    expect(rows).toEqual([{ sum: '30' }]);
    expect(await countOf(table)).toBe(2);
  });

  test('rolls back when its work rejects, statements still in flight included', async () => {
    const table = await newTable();
    const failed = database.transaction(async (transaction) => {
      for (const n of [2, 3]) void transaction.query({ text: `INSERT INTO ${table} VALUES (${n})` });
      throw new Error('changed my mind');
    });
    await expect(failed).rejects.toThrow('changed my mind');
    expect(await countOf(table)).toBe(1);
  });

  test('is not reported as committed when its work swallowed an error', async () => {
    const table = await newTable();
    const swallowed = database.transaction(async (transaction) => {
      await transaction.query({ text: `INSERT INTO ${table} VALUES (2)` });
      await transaction.query({ text: 'SELECT 1 / 0' }).catch(() => undefined);
    });
    await expect(swallowed).rejects.toThrow(/rolled back/);
    expect(await countOf(table)).toBe(1);
  });

  test('cannot be used once its connection has gone back', async () => {
    const escaped = await database.transaction(async (transaction) => transaction);
    await expect(escaped.query({ text: 'SELECT' })).rejects.toThrow(/after it had ended/);
  });

  test.each(['BEGIN', 'BEGIN; SELECT 1 / 0'])('left open by "%s" never reaches the next caller', async (text) => {
    const before = await backendOf(database);
    await database.query({ text }).catch(() => undefined);
    expect(await backendOf(database)).not.toBe(before);
  });
});

test("a session's locks and settings end with it", async () => {
  const state = {
    text: `SELECT current_setting('lock_timeout') AS timeout, count(*)::integer AS locks
           FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()`,
    prepare: true,
  };
  await database.query(state);
  const during = await pool.session(superuserUrl(), async (session) => {
    await session.query({ text: "SET lock_timeout = '7s'; SELECT pg_advisory_lock(pg_backend_pid(), 1)" });
    return session.transaction((transaction) => transaction.query(state));
  });
  expect(during).toEqual([{ timeout: '7s', locks: 1 }]);
  expect(await database.query(state)).toEqual([{ timeout: '0', locks: 0 }]);
});

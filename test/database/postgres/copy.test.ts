import { text } from 'node:stream/consumers';
import { copyOut } from '#sql';
import { superuserUrl, testConnections } from '../../support/index.ts';

const database = testConnections().database(superuserUrl());
const numbers = (count: number) => `COPY (SELECT generate_series(1, ${count})) TO STDOUT`;

test('rows pass from one connection to another, also those longer than a batch', async () => {
  const source = `COPY (SELECT repeat('x', size) FROM unnest('{1, 200000, 0, 70000}'::integer[]) size) TO STDOUT`;
  const lengths = await database.transaction(async (target) => {
    await target.query({ text: 'CREATE TEMPORARY TABLE copied (value text) ON COMMIT DROP' });
    await target.query({ text: 'COPY copied FROM STDIN', copyFrom: copyOut(database, source) });
    return target.query({ text: 'SELECT array_agg(length(value)) AS lengths FROM copied' });
  });
  expect(lengths).toEqual([{ lengths: [1, 200_000, 0, 70_000] }]);
});

test('a reader that leaves ends a copy that has no end in sight, and the pool goes on', async () => {
  const rows = copyOut(database, numbers(2_000_000_000));
  expect(String((await rows.next()).value)).toMatch(/^1\n2\n/);
  await rows.return(undefined);
  expect(await text(copyOut(database, numbers(2)))).toBe('1\n2\n');
});

test('an error midway reaches the reader', async () => {
  const failing = 'COPY (SELECT 1 / (100000 - generate_series(1, 100000))) TO STDOUT';
  await expect(text(copyOut(database, failing))).rejects.toThrow('division by zero');
});

test("a load fails with its source's error or with PostgreSQL's, and keeps nothing", () =>
  testConnections().session(superuserUrl(), async (session) => {
    await session.query({ text: 'CREATE TEMPORARY TABLE copied (value integer)' });
    async function* source(last: string | Error) {
      yield Buffer.from('1\n');
      if (last instanceof Error) throw last;
      yield Buffer.from(last);
    }
    const load = (last) => session.query({ text: 'COPY copied FROM STDIN', copyFrom: source(last) });
    await expect(load(new Error('the disk is away'))).rejects.toThrow('the disk is away');
    await expect(load('two\n')).rejects.toThrow('invalid input syntax');
    expect(await session.query({ text: 'TABLE copied' })).toEqual([]);
  }));

import { withDatabase } from '#postgres';
import { dropDatabase } from '../../../apps/control-plane/provisioning/cluster-objects.ts';
import { createDatabase, superuserUrl, testConnections, uniqueName } from '../../support/index.ts';

const owner = testConnections().database(await createDatabase());

/** The owner's server, which gives the code of each refusal to `onRefusal` before it throws. */
const watched = (onRefusal) => ({
  query: (statement) =>
    owner.query(statement).catch(async (error) => {
      await onRefusal(error.code);
      throw error;
    }),
});

test('a database is dropped once a backend that its owner may not end has left', async () => {
  const name = uniqueName();
  await owner.query({ text: `CREATE DATABASE ${name}` });
  // Like autovacuum, a superuser's backend is out of the owner's reach. The pool keeps it open.
  const visitor = withDatabase(superuserUrl(), { database: name });
  await testConnections().database(visitor).query({ text: 'SELECT' });

  const refusals = [];
  await dropDatabase(
    watched((code) => (refusals.push(code), testConnections().release(visitor))),
    name,
  );
  expect(refusals[0]).toBe('42501');
  expect(await owner.query({ text: 'SELECT FROM pg_database WHERE datname = $1', values: [name] })).toEqual([]);
});

test("a refusal that lasts is given up: another's database stays", async () => {
  const refusals = [];
  const name = new URL(await createDatabase()).pathname.slice(1);
  await expect(
    dropDatabase(
      watched((code) => refusals.push(code)),
      name,
    ),
  ).rejects.toThrow('must be owner');
  expect(refusals).toEqual(Array(5).fill('42501'));
});

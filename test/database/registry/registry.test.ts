import { Cluster, explainOutage, Registry } from '#registry';
import { afterFile, createDatabase, superuserUrl, testConnections } from '../../support/index.ts';

let url: string;
let registry: Registry;

beforeAll(async () => {
  url = await createDatabase();
  const opened = await Promise.all([1, 2, 3].map(() => Registry.open(url)));
  for (const each of opened) afterFile(() => each.close());
  registry = opened[0]!;
});

test('processes that start together migrate once', async () => {
  expect(await registry.entities.count(Cluster)).toBe(1);
  expect(await registry.query({ text: 'SELECT value FROM terrace.revision' })).toEqual([{ value: '0' }]);
});

test('the entities and the migrations agree', async () => {
  const { upQueries } = await registry.entities.dataSource.driver.createSchemaBuilder().log();
  expect(upQueries.map(({ query }) => query)).toEqual([]);
});

test('a connection that dies in a transaction fails that transaction alone', async () => {
  const dying = registry.transaction(async (session) => {
    const [backend] = await session.query<{ pid: number }>({ text: 'SELECT pg_backend_pid() AS pid' });
    const superuser = testConnections().database(superuserUrl());
    await superuser.query({ text: 'SELECT pg_terminate_backend($1, 30000)', values: [backend!.pid] });
    await session.query({ text: 'SELECT 1' });
  });
  expect(await dying.catch(explainOutage)).toMatchObject({ code: 'unavailable' });
  expect(await registry.entities.count(Cluster)).toBe(1);
});

test('older code refuses a newer registry', async () => {
  await registry.query({
    text: `INSERT INTO terrace.migrations (timestamp, name) VALUES (4102444800000, 'Future4102444800000')`,
  });
  await expect(Registry.open(url)).rejects.toThrow(/upgraded by a newer Terrace \(migration Future/);
});

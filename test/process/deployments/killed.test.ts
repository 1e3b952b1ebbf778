import { createDatabase, eventually, startTerrace, testConnections } from '../../support/index.ts';

const schema = (fields) => `model Item {\n  id Int @id\n  ${fields}\n}`;

test('a deploy whose process is killed midway is finished by the next one', async () => {
  const first = await startTerrace('control-plane', { DATABASE_URL: await createDatabase() });
  const tenant = await first.terrace.createTenant({ schema: schema('price String'), mode: 'database' });
  const table = `"${tenant.namespace}"."Item"`;
  await tenant.sql(`INSERT INTO ${table} SELECT n, n FROM generate_series(1, 10500) AS n`);

  // A concurrent index build waits for every older snapshot, so the deploy stays there for as long as this one lasts.
  const operation = await testConnections()
    .database(tenant.databaseUrl)
    .transaction(async (snapshot) => {
      await snapshot.query({ text: 'SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT 1' });
      const source = schema('price Int @unique');
      const { body } = await tenant.admin.post('/deployments', { source, allow: ['slow', 'breaking'] });
      await eventually(async () =>
        expect(await tenant.sql('SELECT FROM pg_index WHERE NOT indisvalid')).toHaveLength(1),
      );
      await first.kill();
      return body;
    });

  await testConnections()
    .database(first.env.DATABASE_URL!)
    .query({ text: 'UPDATE terrace.operations SET available_at = now() WHERE finished_at IS NULL' });
  const { terrace } = await startTerrace('control-plane', first.env);
  expect((await terrace.operator.get(`/operations/${operation.id}?wait=true`)).body).toMatchObject({
    status: 'succeeded',
    result: { version: 2 },
  });
  expect(await tenant.sql(`SELECT count(*)::integer FROM ${table} WHERE price = id`)).toEqual([{ count: 10500 }]);
  expect((await tenant.admin.get('/drift')).body).toMatchObject({ version: 2, drifted: false });
});

import { text } from 'node:stream/consumers';
import { createTenant, eventually, operator, succeeded } from '../../support/index.ts';
import { begin, countOf, csv } from './transfer.fixture.ts';

const schema = (more = '') => `
model Page {
  id   Int    @id
  text String
  ${more}
}
model Line {
  id Int @id
  ${more}
}
model Aside {
  id   Int    @id
  text String
}`;
const LINES = 40_000;

test('a deploy waits for an import and an export, and then the import starts again and the export breaks off', async () => {
  const tenant = await createTenant({ schema: schema(), mode: 'database' });
  const { service, admin, namespace } = tenant;
  // The exports are larger than the kernel's buffers. Each batch of the import takes 3 s, until the deploy is over.
  await tenant.sql(`SET LOCAL search_path = "${namespace}";
    INSERT INTO "Page" SELECT n, repeat('x', 100000) FROM generate_series(1, 200) n;
    INSERT INTO "Aside" TABLE "Page";
    CREATE FUNCTION linger() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = TG_RELID AND attname = 'added') THEN
        PERFORM pg_sleep(3);
      END IF;
      RETURN NULL;
    END $$;
    CREATE TRIGGER linger BEFORE INSERT ON "Line" EXECUTE FUNCTION linger()`);
  const [blocking, aside] = await Promise.all(
    ['page', 'aside'].map((model) => {
      const { outgoing, response } = begin(service, 'GET', `/export/${model}`);
      outgoing.end();
      return response;
    }),
  );
  const importing = service.post('/import/line', csv('id', LINES, String));
  const writing = `SELECT FROM pg_locks WHERE relation = '"${namespace}"."Line"'::regclass AND mode = 'RowExclusiveLock'`;
  await eventually(async () => (await tenant.sql(writing)).length > 0);

  const { id } = await succeeded(admin.post('/deployments', { source: schema('added Int?') }));
  const operation = (query = '') => succeeded(operator.get(`/operations/${id}${query}`));
  await eventually(async () =>
    expect((await operation()).progress.message).toMatch(/^Waiting for imports and exports/),
  );
  const latecomer = service.get('/export/page?id=1&fields=id');
  expect(await countOf(service, 'page')).toBe(200);
  expect((await text(aside)).split('\n')).toHaveLength(202);

  expect(await operation('?wait=true')).toMatchObject({ status: 'succeeded', attempts: 1 });
  await expect(text(blocking)).rejects.toThrow('aborted');
  expect((await latecomer).text.split(/\s+/)).toEqual(['id', '1', '']);
  expect((await importing).body).toEqual({ imported: LINES });
  expect(await countOf(service, 'line')).toBe(LINES);
});

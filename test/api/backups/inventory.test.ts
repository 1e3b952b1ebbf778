import { IN_MANIFEST, LEFT_OUT, SHARED_TABLES, SYSTEM_TABLES } from '#archive';
import { createTenant, shared, testConnections } from '../../support/index.ts';

// It has whatever makes a table of Terrace's own.
const tenant = await createTenant({ schema: 'model Note {\n id Int @id\n scan File?\n}' });

const namesIn = async (url: string, condition: string) => {
  const text = `SELECT DISTINCT table_schema || '.' || table_name AS name FROM information_schema.columns WHERE ${condition}`;
  return (await testConnections().database(url).query<{ name: string }>({ text })).map(({ name }) => name);
};

test("every table that holds a tenant's state is carried, or is listed as left out", async () => {
  const found = [
    ...(await namesIn(
      shared.databaseUrl!,
      `table_schema = 'terrace' AND (column_name LIKE '%tenant_id' OR table_name IN ('tenants', 'schema_sources'))`,
    )),
    ...(await namesIn(
      tenant.databaseUrl,
      `table_schema = 'terrace_events' OR table_schema = '${tenant.namespace}' AND table_name <> 'Note'`,
    )),
  ];
  const carried = [
    ...IN_MANIFEST,
    ...SYSTEM_TABLES.map(({ name }) => `${tenant.namespace}.${name}`),
    ...SHARED_TABLES.map(({ name }) => `terrace_events.${name}`),
  ];
  expect(found.filter((name) => !Object.hasOwn(LEFT_OUT, name)).toSorted()).toEqual(carried.toSorted());
});

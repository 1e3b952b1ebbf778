import { randomUUID } from 'node:crypto';
import { prepareOutbox } from '#events';
import { routineSuffix } from '#system-tables';
import { OUTBOX_FORMATS } from '../../../apps/control-plane/events/outbox-formats.ts';
import { createNamespace } from '../../../apps/control-plane/provisioning/namespace.ts';
import { replaceSpare, takeSpareSql } from '../../../apps/control-plane/provisioning/spare.ts';
import { createDatabase, testConnections, uniqueName } from '../../support/index.ts';

const database = testConnections().database(await createDatabase());
const login = uniqueName('login_');
await database.query({ text: `CREATE ROLE ${login}` });
await prepareOutbox(database, login, OUTBOX_FORMATS);

const replace = () => replaceSpare(database, login);
const oids = async (pattern) =>
  (await database.query({ text: 'SELECT oid FROM pg_namespace WHERE nspname ~ $1', values: [pattern] })).map(
    ({ oid }) => oid,
  );
const spares = () => oids('^terrace_spare');

async function provision() {
  const tenant = { id: randomUUID(), namespace: uniqueName('t_'), login };
  await createNamespace({ database, namespace: tenant.namespace }, tenant);
  return { ...tenant, oid: (await oids(tenant.namespace))[0] };
}

/** Every object and privilege, those of a table that is made later too, without what names the tenant. */
async function contents({ id, namespace }) {
  const [{ text }] = await database.query({
    text: `CREATE TABLE ${namespace}.later (id serial);
           SELECT string_agg(line, E'\\n' ORDER BY line) AS text FROM (
             SELECT concat_ws(' ', relname, relacl, pg_get_indexdef(c.oid), pg_get_triggerdef(t.oid))
               FROM pg_class c LEFT JOIN pg_trigger t ON tgrelid = c.oid AND NOT tgisinternal
              WHERE relnamespace = '${namespace}'::regnamespace
             UNION ALL SELECT pg_get_functiondef(oid) FROM pg_proc WHERE pronamespace = '${namespace}'::regnamespace
             UNION ALL SELECT nspacl::text FROM pg_namespace WHERE nspname = '${namespace}'
             UNION ALL SELECT 'stream' FROM terrace_events.streams WHERE tenant_id = '${id}') lines (line)`,
  });
  return text.replaceAll(namespace, '').replaceAll(id, '').replaceAll(routineSuffix(namespace), '');
}

test('a tenant that takes the spare has just what one without it has', async () => {
  const plain = await provision();
  await replace();
  const [spare] = await spares();
  const taker = await provision();
  expect([taker.oid, await spares()]).toEqual([spare, []]);
  expect(await contents(taker)).toBe(await contents(plain));
});

test('of tenants that are made together, one takes the spare', async () => {
  await Promise.all([replace(), replace()]);
  const [spare] = await spares();
  const tenants = await Promise.all([1, 2, 3, 4].map(provision));
  expect(tenants.filter(({ oid }) => oid === spare)).toHaveLength(1);
  expect(new Set(tenants.map(({ oid }) => oid)).size).toBe(4);
});

test('nobody waits for a spare that another is taking, and it stays if that fails', async () => {
  await replace();
  const before = await spares();
  const taking = database.transaction(async (transaction) => {
    await transaction.query({ text: `DO $$ BEGIN ${takeSpareSql('never', login)}; END $$` });
    expect(before).not.toContain((await provision()).oid);
    throw new Error('crashed');
  });
  await expect(taking).rejects.toThrow('crashed');
  expect(await spares()).toEqual(before);
});

test("another release's spare is never taken, and is dropped", async () => {
  await replace();
  await provision();
  await database.query({ text: 'CREATE SCHEMA terrace_spare_999' });
  const [foreign] = await spares();
  expect((await provision()).oid).not.toBe(foreign);
  await replace();
  expect(await spares()).toHaveLength(1);
  expect(await oids('_999$')).toEqual([]);
});

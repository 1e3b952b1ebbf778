import { OUTBOX_FORMATS } from '#control-plane';
import { REGISTRY_FORMAT } from '#directory';
import { EVENTS_FORMAT, SYSTEM_FORMAT } from '#system-tables';
import { Client, createDatabase, eventually, runCli, startTerrace, testConnections } from '../../support/index.ts';

// Each case leaves the data as a later release might, under a Terrace that is running. Newer archives are tried in
// test/api/backups, and a newer terrace_events in test/database/events.

const up = await startTerrace('up', { DATABASE_URL: await createDatabase() });
const schema = 'model Note {\n  id Int @id\n}';
const [upgraded, redeployed, untouched] = await Promise.all([1, 2, 3].map(() => up.terrace.createTenant({ schema })));

const inRegistry = (text: string) => testConnections().database(up.env.DATABASE_URL!).query({ text });
const refusal = (detail: RegExp) => ({ status: 503, code: 'unavailable', detail: expect.stringMatching(detail) });
const announce = ({ id }) =>
  inRegistry(`WITH next AS (UPDATE terrace.revision SET value = value + 1 RETURNING value)
              UPDATE terrace.tenants SET revision = (TABLE next) WHERE id = '${id}'`);

test('this release makes the formats that it says it knows', async () => {
  expect(await inRegistry('SELECT format FROM terrace.revision')).toEqual([{ format: REGISTRY_FORMAT }]);
  expect(await untouched.sql('TABLE terrace_events.format')).toEqual([{ format: EVENTS_FORMAT }]);
  expect(OUTBOX_FORMATS).toHaveLength(EVENTS_FORMAT);
});

test('a tenant with newer tables is refused by both servers, and can still be listed', async () => {
  await upgraded.sql(`UPDATE "${upgraded.namespace}"._terrace_state SET format = ${SYSTEM_FORMAT + 1}`);
  // The registry hears of an upgrade afterwards, so a deploy looks for itself.
  expect((await upgraded.deploy(`${schema}\nmodel Tag {\n  id Int @id\n}`)).body.detail).toMatch(
    /format 2.*Upgrade Terrace/,
  );

  await inRegistry(`UPDATE terrace.tenants SET format = ${SYSTEM_FORMAT + 1} WHERE id = '${upgraded.id}'`);
  await announce(upgraded);
  const creating = await upgraded.admin.post('/users', { email: 'user@example.com' });
  expect(creating.body).toMatchObject(refusal(/newer Terrace\. Upgrade this control plane/));
  await eventually(async () =>
    expect((await upgraded.service.get('/api/note')).body).toMatchObject(
      refusal(/newer Terrace\. Upgrade this runtime/),
    ),
  );
  expect((await upgraded.admin.get('')).status).toBe(200);
});

test("a schema in a newer language is this process's fault, and not the caller's", async () => {
  const hash = 'f'.repeat(64);
  await inRegistry(`INSERT INTO terrace.schema_sources (hash, source) VALUES ('${hash}', 'hologram Note {}')`);
  await redeployed.sql(`UPDATE "${redeployed.namespace}"._terrace_state SET schema_hash = '${hash}'`);
  await announce(redeployed);
  for (const ask of [() => redeployed.service.get('/api/note'), () => redeployed.admin.get('/schema')]) {
    await eventually(async () => expect((await ask()).body).toMatchObject(refusal(/a newer one has deployed/)));
  }
});

test('a runtime serves on through a newer migration, which no control plane starts on, but not through a newer format', async () => {
  await inRegistry(`INSERT INTO terrace.migrations (timestamp, name) VALUES (4102444800000, 'Future4102444800000')`);
  const starting = await runCli(['control-plane'], { env: { ...up.env, TERRACE_CONTROL_PORT: '0' } });
  expect(starting).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/upgraded by a newer Terrace \(migration Future/),
  });
  expect((await untouched.service.get('/api/note')).status).toBe(200);

  await inRegistry('UPDATE terrace.revision SET format = format + 1');
  const tooNew = refusal(/newer Terrace upgraded the registry to format \d+.*Upgrade this runtime/);
  await eventually(async () => expect((await untouched.service.get('/api/note')).body).toMatchObject(tooNew));
  expect((await new Client(up.runtimeUrl).get('/readyz')).body).toMatchObject(tooNew);
});

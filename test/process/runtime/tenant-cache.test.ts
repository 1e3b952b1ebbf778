import {
  Client,
  createDatabase,
  eventually,
  reservePort,
  startTerrace,
  superuserUrl,
  testConnections,
} from '../../support/index.ts';

const note = (fields, rule = 'true') => `
  model Note {
    id Int @id @default(autoincrement())
    ${fields}
    @@allow("read", ${rule})
  }`;

let control, first, second, registry;

beforeAll(async () => {
  control = await startTerrace('control-plane', { DATABASE_URL: await createDatabase() });
  first = await startTerrace('runtime', control.env);
  second = await startTerrace('runtime', { ...control.env, TERRACE_RUNTIME_PORT: String(await reservePort()) });
  registry = testConnections().database(control.env.DATABASE_URL);
});

async function notes(schema = note('text String')) {
  const tenant = await control.terrace.createTenant({ schema });
  await tenant.service.post('/api/note', { text: 'hello' });
  const readers = [first, second].map(({ runtimeUrl }) => new Client(`${runtimeUrl}/t/${tenant.slug}`));
  const read = () => Promise.all(readers.map((reader) => reader.get('/api/note/1')));
  expect((await read()).map(({ status }) => status)).toEqual([200, 200]);
  return { tenant, readers, read };
}

test('when a deploy reports done, every runtime serves it', async () => {
  const { tenant, readers } = await notes();
  await tenant.deploy(`${note('text String')}\nmodel Tag {\n id Int @id\n @@allow("read", true)\n}`);
  for (const reader of readers) expect((await reader.get('/api/tag')).body).toEqual({ items: [], nextCursor: null });
});

test('a change that was never notified is found by polling', async () => {
  const { tenant, read } = await notes();
  await registry.query({
    text: `WITH next AS (UPDATE terrace.revision SET value = value + 1 RETURNING value)
           UPDATE terrace.tenants SET status = 'suspended', revision = next.value FROM next WHERE id = $1`,
    values: [tenant.id],
  });
  await eventually(async () => {
    expect((await read()).map(({ body }) => body.code)).toEqual(['tenant_suspended', 'tenant_suspended']);
  });
});

test('a runtime that never hears of a deploy does not serve by the old rules', async () => {
  const { tenant, read } = await notes();
  // The tenant's revision stays where it is, so no runtime is told of any change to it.
  await registry.query({
    text: `CREATE FUNCTION terrace.deaf() RETURNS trigger LANGUAGE plpgsql
             AS 'BEGIN NEW.revision := OLD.revision; RETURN NEW; END';
           CREATE TRIGGER deaf BEFORE UPDATE ON terrace.tenants FOR EACH ROW
             WHEN (OLD.id = '${tenant.id}') EXECUTE FUNCTION terrace.deaf()`,
  });

  const renamed = 'body String @renamed_from("text")';
  expect((await tenant.deploy(note(renamed), { allow: ['breaking'] })).status).toBeLessThan(300);
  for (const { body } of await read()) expect(body).toEqual({ id: 1, body: 'hello' });

  expect((await tenant.deploy(note('body String', 'false'), { allow: ['breaking'] })).status).toBeLessThan(300);
  expect((await read()).map(({ status }) => status)).toEqual([404, 404]);
});

test('runtimes recover when all their connections are cut', async () => {
  const { tenant, read } = await notes();
  await testConnections()
    .database(superuserUrl())
    .query({
      text: 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = ANY ($1)',
      values: [[control.env.DATABASE_URL, tenant.databaseUrl].map((url) => new URL(url).pathname.slice(1))],
    });
  await eventually(async () => expect((await read()).map(({ status }) => status)).toEqual([200, 200]));
  await eventually(async () => expect((await tenant.admin.post('/suspend')).status).toBe(200));
  await eventually(async () => expect((await read()).map(({ status }) => status)).toEqual([403, 403]));
});

test('each request is one JSON log line, with no query string and no token', async () => {
  const { tenant } = await notes();
  await tenant.service.get('/api/note?text=private', undefined, { 'x-request-id': 'logged' });
  await first.printed(/"requestId":"logged"/);
  const line = first.stdout.split('\n').find((text) => text.includes('"requestId":"logged"'));
  expect(JSON.parse(line)).toEqual({
    level: 'info',
    time: expect.any(Number),
    server: 'runtime',
    requestId: 'logged',
    tenant: tenant.slug,
    method: 'GET',
    path: `/t/${tenant.slug}/api/note`,
    status: 200,
    ms: expect.any(Number),
    msg: 'request',
  });
  expect(first.output).not.toContain(tenant.key);
});

test('tenants are served with the control plane down', async () => {
  const { tenant, read } = await notes();
  await control.kill();
  expect((await tenant.service.patch('/api/note/1', { text: 'still here' })).status).toBe(200);
  expect((await read()).map(({ body }) => body.text)).toEqual(['still here', 'still here']);
});

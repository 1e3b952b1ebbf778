import { Webhook } from 'standardwebhooks';
import { Vault } from '#secrets';
import {
  createTenant,
  eventually,
  inRegistry,
  onTier,
  operator,
  signUp,
  succeeded,
  superuserUrl,
  TEST_SECRET,
} from '../../support/index.ts';
import { shared, testConnections, uniqueName, type TestTenant } from '../../support/index.ts';
import { fillShop, FIRST } from '../backups/backups.fixture.ts';
import { openStream, startReceiver } from '../events/events.fixture.ts';
import { createFleet, item } from '../fleets/fleet.fixture.ts';
import { jobsOf } from '../jobs/jobs.fixture.ts';
import { addCluster, allOf, holdUpMove, homeOf, keepBusy, LEDGER, move } from './clusters.fixture.ts';

const SCHEMA = `${LEDGER}

model Seat {
  label String  @unique
  place Int     @unique
  note  String?
}`;

const server = superuserUrl();
const owner = await signUp();
const { name: other } = await addCluster();
const tenant = await createTenant({ schema: SCHEMA });
await succeeded(tenant.service.post('/api/account', { id: 1 }));

/** Starts a move to the other cluster, and holds it up before its pause for as long as `work` lasts. */
async function beforePause(moving: TestTenant, work: (home) => Promise<unknown>) {
  const home = await homeOf(moving, server);
  const cluster = (await moving.admin.get('')).body.cluster === other ? 'default' : other;
  const start = () => succeeded(moving.admin.post('/move', { cluster }));
  const operation = await holdUpMove(home, moving, start, () => work(home));
  return { home, operation, ended: () => succeeded(operator.get(`/operations/${operation.id}?wait=true`)) };
}

test('tokens, keys, cursors, history, artifacts, webhooks and streams outlast moves between modes', async () => {
  const { service, admin, anonymous } = tenant;
  await succeeded(
    service.post(
      '/api/seat',
      [1, 2, 3].map((place) => ({ label: `s${place}`, place, note: 'hidden' })),
    ),
  );
  await succeeded(tenant.deploy(SCHEMA.replace('note  String?', ''), { allow: ['breaking', 'destructive'] }));
  const user = await tenant.user();
  const receiver = await startReceiver();
  const hook = await succeeded(admin.post('/webhooks', { url: receiver.url, events: ['Entry.created'] }));
  await succeeded(admin.patch(`/webhooks/${hook.id}`, { status: 'paused' }));
  const stream = await openStream(service);
  const once = () => service.post('/api/entry', { tag: 'before' }, { 'idempotency-key': 'once' });
  const before = await succeeded(once());
  const [{ id: lastEventId }] = await stream.until('Entry.created', before.id);
  const { nextCursor } = await succeeded(service.get('/api/seat?limit=2'));
  const first = await homeOf(tenant, server);

  const there = await move(tenant, { mode: 'database' });
  expect(there).toMatchObject({ mode: 'database', cluster: 'default', from: { mode: 'schema', cluster: 'default' } });
  expect(there.pauseMs).toBeGreaterThan(0);
  expect(there.tables).toContainEqual({ table: 'Seat', rows: 3, checksum: expect.stringMatching(/^-?\d+$/) });
  const second = await homeOf(tenant, server);
  const between = await succeeded(service.post('/api/entry', { tag: 'between' }));
  expect(between.id).toBe(before.id + 1);
  expect(await move(tenant, { mode: 'schema' })).toMatchObject({ mode: 'schema', from: { mode: 'database' } });

  expect((await user.get('/auth/me')).body.id).toBe(user.id);
  expect((await anonymous.post('/auth/refresh', { refreshToken: user.refreshToken })).status).toBe(200);
  expect((await service.get(`/api/seat?limit=2&cursor=${nextCursor}`)).body.items).toEqual([{ label: 's3', place: 3 }]);
  expect((await once()).headers['idempotent-replayed']).toBe('true');
  await stream.until('Entry.created', between.id);
  const resumed = await openStream(service, '', { 'last-event-id': lastEventId });
  expect((await resumed.until('Entry.created')).map(({ body }) => body.data.tag)).toEqual(['between']);
  await succeeded(admin.patch(`/webhooks/${hook.id}`, { status: 'active' }));
  const delivered = (await receiver.next(2)).map(({ text, headers }) => new Webhook(hook.secret).verify(text, headers));
  expect(delivered.map(({ data }) => data.tag).toSorted()).toEqual(['before', 'between']);
  expect((await admin.post('/audit/verify')).body).toMatchObject({ ok: true });
  expect((await admin.get('/drift')).body).toMatchObject({ differences: [] });
  await succeeded(admin.post('/rollback?wait=true', { version: 1, allow: ['breaking', 'destructive'] }));
  expect((await service.get('/api/seat/s1')).body.note).toBe('hidden');
  expect((await service.post('/api/entry', { tag: 'orphan', accountId: 9 })).status).toBeGreaterThanOrEqual(400);

  const left = await first.database.query({
    text: `SELECT nspname FROM pg_namespace WHERE starts_with(nspname, $1) AND nspname <> $2
           UNION ALL SELECT datname FROM pg_database WHERE datname = $3 UNION ALL SELECT rolname FROM pg_roles WHERE rolname = $3`,
    values: [first.namespace, (await homeOf(tenant, server)).namespace, second.name],
  });
  expect(left).toEqual([]);
  expect(await inRegistry('SELECT FROM terrace.move_copies WHERE tenant_id = $1', [tenant.id])).toEqual([]);
});

test('a move under writes, sign-ins and deliveries loses none, and no read fails or goes back', async () => {
  const receiver = await startReceiver();
  await succeeded(tenant.admin.post('/webhooks', { url: receiver.url, events: ['Entry.created'] }));
  const earlier = new Set((await allOf(tenant.service, 'entry')).map(({ tag }) => tag));
  let { refreshToken } = await tenant.user();
  const busy = await keepBusy([tenant.service, tenant.service]);
  const refresh = async () => {
    const { status, body } = await tenant.anonymous.post('/auth/refresh', { refreshToken });
    expect([200, 503]).toContain(status);
    refreshToken = body.refreshToken ?? refreshToken;
  };
  const { operation: started } = await beforePause(tenant, () => Promise.all([refresh(), busy.goesOn()]));
  const operation = () => succeeded(operator.get(`/operations/${started.id}`));
  while (!(await operation()).finishedAt) await refresh();
  await busy.check();
  const { result: report, attempts } = await operation();
  expect(attempts).toBe(1);
  expect(report).toMatchObject({ cluster: other, from: { cluster: 'default' } });
  expect(report.recopiedRows).toBeGreaterThan(0);
  expect((await tenant.anonymous.post('/auth/refresh', { refreshToken })).status).toBe(200);
  expect((await tenant.admin.post('/audit/verify')).body).toMatchObject({ ok: true });
  const tags = (await allOf(tenant.service, 'entry')).map(({ tag }) => tag).filter((tag) => !earlier.has(tag));
  await eventually(() =>
    expect(receiver.received.map(({ event }) => event.data.tag)).toEqual(expect.arrayContaining(tags)),
  );
});

test('what changes after the copy arrives: traded uniques, new keys, cascades, and a write in flight at the fence', async () => {
  const { service, admin } = tenant;
  await succeeded(service.post('/api/account', [{ id: 2 }, { id: 3 }]));
  await succeeded(
    service.post(
      '/api/entry',
      [2, 3].map((accountId) => ({ tag: `of ${accountId}`, accountId })),
    ),
  );
  const [kept, doomed] = (await admin.get('/webhooks')).body.items;
  const log = async () =>
    (await admin.get(`/webhooks/${kept.id}/deliveries?count=true`)).body.items.map(({ id }) => id);
  let [commit, inFlight] = [() => {}, Promise.resolve()];
  let logged, deploy;

  const { home, operation, ended } = await beforePause(tenant, async ({ database, namespace }) => {
    for (const [label, place] of [
      ['s1', 0],
      ['s2', 1],
      ['s1', 2],
    ])
      await succeeded(service.patch(`/api/seat/${label}`, { place }));
    await database.query({ text: `UPDATE "${namespace}"."Seat" SET label = 's4' WHERE label = 's3'` });
    await succeeded(service.patch('/api/account/2', { balance: 7 }));
    await succeeded(service.delete('/api/account/3'));
    await succeeded(admin.patch(`/webhooks/${kept.id}`, { status: 'paused' }));
    await succeeded(admin.delete(`/webhooks/${doomed.id}`));
    logged = await log();
    deploy = await succeeded(admin.post('/deployments', { source: SCHEMA.replace('note ', 'more String?\n note ') }));
    await new Promise<void>((written) => {
      inFlight = database.transaction(async (transaction) => {
        await transaction.query({ text: `INSERT INTO "${namespace}"."Account" (id) VALUES (4)` });
        await new Promise<void>((resolve) => ((commit = resolve), written()));
      });
    });
  });
  // The move gives way to the open transaction, and writes go on.
  const progress = async () => (await operator.get(`/operations/${operation.id}`)).body.progress.message;
  await eventually(async () => /long write/.test(await progress()));
  await succeeded(service.post('/api/account', { id: 5 }));
  expect((await operator.get(`/operations/${deploy.id}`)).body.status).toBe('queued');
  commit();
  await inFlight;
  expect(await ended()).toMatchObject({ status: 'succeeded', attempts: 1 });

  expect((await operator.get(`/operations/${deploy.id}?wait=true`)).body.status).toBe('succeeded');
  expect((await allOf(service, 'seat')).map(({ label, place }) => label + place)).toEqual(['s12', 's21', 's43']);
  expect((await allOf(service, 'account')).map(({ id }) => id)).toEqual([1, 2, 4, 5]);
  expect((await service.get('/api/entry?accountId__gt=1')).body.items).toMatchObject([{ tag: 'of 2' }]);
  expect((await admin.get('/webhooks')).body.items).toMatchObject([{ id: kept.id, status: 'paused' }]);
  expect(await log()).toEqual(logged);
  await expect(home.database.query({ text: `SELECT FROM "${home.namespace}"."Seat"` })).rejects.toMatchObject({
    code: '42P01',
  });
});

test('a sealed copy refuses every writer and serves reads, and a switch that fails unseals it', async () => {
  const { service, admin, anonymous } = tenant;
  const { email, password, refreshToken } = await tenant.user();
  const { cluster } = await succeeded(admin.get(''));
  const registry = testConnections().database(shared.databaseUrl!);
  let home, ended;
  await registry.transaction(async (gate) => {
    ({ home, ended } = await beforePause(tenant, () =>
      gate.query({ text: 'SELECT FROM terrace.move_copies WHERE tenant_id = $1 FOR UPDATE', values: [tenant.id] }),
    ));
    const sealed = `SELECT FROM terrace_events.departures WHERE tenant_id = '${tenant.id}' AND state = 'sealed'`;
    await eventually(async () => (await home.database.query({ text: sealed })).length > 0);

    const answers = Promise.all([
      service.post('/api/account', { id: 6 }),
      anonymous.post('/auth/login', { email, password }),
      anonymous.post('/auth/refresh', { refreshToken }),
      admin.post('/users', { email: `${uniqueName()}@example.com` }),
      admin.post('/webhooks', { url: 'http://127.0.0.1:9/', events: ['Entry.created'] }),
    ]);
    for (const text of [
      `DELETE FROM "${home.namespace}"."Seat"`,
      `UPDATE "${home.namespace}"."Seat" SET place = place`,
      `UPDATE terrace_events.streams SET head = head + 1 WHERE tenant_id = '${tenant.id}'`,
    ]) {
      await expect(home.database.query({ text })).rejects.toMatchObject({ code: 'TM001' });
    }
    expect((await service.get('/api/seat')).body.items).toHaveLength(3);
    expect((await answers).map(({ status, headers }) => `${status} ${headers['retry-after']}`)).toEqual(
      Array(5).fill('503 1'),
    );

    // As another worker does that takes this one for dead. The stray table makes the next attempt refuse.
    await gate.query({
      text: `UPDATE terrace.move_copies SET stage = 'abandoned' WHERE tenant_id = $1`,
      values: [tenant.id],
    });
    await home.database.query({ text: `CREATE TABLE "${home.namespace}".stray (id integer)` });
    const [{ owner: login }] = await home.database.query({
      text: `SELECT nspowner::regrole::text AS owner FROM pg_namespace WHERE nspname = '${home.namespace}'`,
    });
    await home.database.query({ text: `ALTER TABLE "${home.namespace}".stray OWNER TO ${login}` });
  });
  expect((await ended()).error).toMatchObject({
    status: 409,
    detail: expect.stringMatching(/would lose .* table stray/),
  });
  expect((await admin.get('')).body.cluster).toBe(cluster);
  expect((await service.post('/api/account', { id: 6 })).status).toBe(201);
  const traces = await home.database.query({
    text: `SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = '_terrace_move' AND tgrelid::regclass::text ~ $1
           UNION ALL SELECT state FROM terrace_events.departures WHERE tenant_id = $2`,
    values: [home.namespace, tenant.id],
  });
  expect(traces).toEqual([]);
  expect(await inRegistry('SELECT FROM terrace.move_copies WHERE tenant_id = $1', [tenant.id])).toEqual([]);
});

test('values of every type, and what deploys have hidden, arrive the same when they are copied again', async () => {
  const shop = await createTenant({ schema: FIRST });
  await fillShop(shop);
  const read = () =>
    Promise.all(
      ['order?include=tags', 'sample?limit=9'].map(
        async (path) => (await shop.service.get(`/api/${path}&sort=id`)).text,
      ),
    );
  let contents;
  const { ended } = await beforePause(shop, async ({ database, namespace }) => {
    await database.query({
      text: `UPDATE "${namespace}"."Sample" SET id = id + 100; UPDATE "${namespace}"."Order" SET code = code || '!';
             UPDATE "${namespace}"."Tag" SET name = name || '"{,}'`,
    });
    contents = await read();
  });
  const { attempts, result } = await ended();
  expect(attempts).toBe(1);
  // Eight samples, two orders, two tags and their link, and whatever the relay and the sealer wrote.
  expect(result.recopiedRows).toBeGreaterThanOrEqual(13);
  expect(await read()).toEqual(contents);
  expect(contents.join()).toMatch(/one!.*"id":107/);
  expect((await shop.admin.get('/drift')).body).toMatchObject({ differences: [] });
});

test('waiting jobs, their history and schedules come along, and a clone has its schedules paused', async () => {
  const working = await createTenant();
  const source = `${item()}\njob add(id: Int) {\n}\njob nightly {\n  @@cron("0 3 * * *")\n}`;
  const functions = 'export const add = (ctx, { id }) => ctx.db.item.create({ id });\nexport function nightly() {}';
  await succeeded(working.deploy(source, { functions }));
  const jobs = jobsOf(working);
  const done = await jobs.run('add', { id: 1 });
  const [waiting, cancelled] = [
    await jobs.start('add', { args: { id: 2 }, delaySeconds: 3600 }),
    await jobs.start('add', { args: { id: 3 }, delaySeconds: 3600 }),
  ];
  await succeeded(working.admin.post(`/jobs/${cancelled.id}/cancel`));
  let late, resealed;
  const { ended } = await beforePause(working, async () => {
    late = await jobs.run('add', { id: 4 });
    // As a change of the secret does to the copy that is arriving.
    const vault = new Vault(TEST_SECRET);
    const [{ login, password }] = await inRegistry('SELECT * FROM terrace.move_copies WHERE tenant_id = $1', [
      working.id,
    ]);
    resealed = vault.seal(vault.open(password, `login:${login}`), `login:${login}`);
    await inRegistry('UPDATE terrace.move_copies SET password = $2 WHERE tenant_id = $1', [working.id, resealed]);
  });
  expect(await ended()).toMatchObject({ status: 'succeeded', attempts: 1 });
  expect(await inRegistry('SELECT password FROM terrace.tenants WHERE id = $1', [working.id])).toEqual([
    { password: resealed },
  ]);
  expect((await jobs.show(waiting.id)).status).toBe('queued');
  for (const { id } of [done, late]) expect(await jobs.attempts(id)).toMatchObject([{ outcome: 'succeeded' }]);
  await succeeded(working.admin.post(`/jobs/${cancelled.id}/retry`));
  await jobs.until(cancelled.id, 'succeeded');
  expect((await allOf(working.service, 'item')).map(({ id }) => id)).toEqual([1, 3, 4]);
  expect((await working.admin.get('/schedules')).body).toMatchObject({ paused: false, items: [{ name: 'nightly' }] });

  const { slug } = await succeeded(working.admin.post('/clone?wait=true', { slug: uniqueName() }));
  expect((await operator.get(`/tenants/${slug}/schedules`)).body).toMatchObject({ paused: true });
  expect((await operator.get(`/tenants/${slug}/jobs`)).body.items).toEqual([]);
});

test('a rollout waits for a member that is moving, and finds it in its new home', async () => {
  const fleet = await createFleet(item(), ['schema']);
  const [member] = fleet.members;
  let rollout = Promise.resolve();
  const { ended } = await beforePause(member, async () => {
    rollout = fleet.rollOut(item('name String?'));
    await fleet.reaches('running');
  });
  expect((await ended()).result).toMatchObject({ cluster: other, version: 1 });
  expect(await rollout).toMatchObject({ status: 'succeeded', succeeded: 1 });
  expect((await member.service.post('/api/item', { id: 1, name: 'one' })).status).toBe(201);
});

test('who may move a tenant, and where', async () => {
  const owned = await createTenant({ owner });
  const code = async (body: object, client = owned.admin) => (await client.post('/move?wait=true', body)).body.code;
  const asOperator = owned.admin.as(operator.token);
  expect(await code({})).toBe('validation_failed');
  expect(await code({ cluster: other })).toBe('forbidden');
  expect(await code({ mode: 'database' }, owned.admin.as(owned.key))).toBe('forbidden');
  expect(await code({ cluster: 'nowhere' }, asOperator)).toBe('validation_failed');
  expect(await code({ cluster: (await addCluster({ capacity: 0 })).name }, asOperator)).toBe('cluster_full');
  expect(await move(owned, { mode: 'schema' })).toMatchObject({ mode: 'schema', from: null, pauseMs: 0 });
  await onTier(owned, { features: { databaseMode: false } });
  expect(await code({ mode: 'database' })).toBe('feature_not_in_tier');
});

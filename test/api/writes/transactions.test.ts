import { createTenant, succeeded } from '../../support/index.ts';
import { contentsOf, entriesOf, racedBy, refusal, times } from './writes.fixture.ts';

const schema = `
model Account {
  id       Int     @id @default(autoincrement())
  name     String? @unique
  balance  Int     @default(0) @range(min: 0)
  big      BigInt?
  frozen   Boolean @default(false)
  revision Int     @version
  entries  Entry[]
  @@allow("all", auth() != null)
  @@deny("update", frozen)
  @@deny("delete", entries?[held])
}
model Entry {
  id        Int     @id @default(autoincrement())
  held      Boolean @default(false)
  data      Json?
  accountId Int
  account   Account @relation(fields: [accountId], references: [id], onDelete: Cascade)
  @@allow("all", auth() != null)
}`;
const [tenant, neighbour] = await Promise.all([createTenant({ schema }), createTenant({ schema })]);
const { service } = tenant;
const [alice, bob] = await Promise.all([tenant.user(), tenant.user()]);
const account = async (fields = {}) => (await succeeded(alice.post('/api/account', fields))).id;
const batch = (...operations) => alice.post('/batch', { operations });
const countOf = async (name) => (await succeeded(alice.get(`/api/account?name=${name}`))).items.length;

async function tally(count, request) {
  const counts = {};
  for (const { status } of await Promise.all(times(count, request))) counts[status] = (counts[status] ?? 0) + 1;
  return counts;
}

describe('a batch', () => {
  test('lets later operations use earlier results', async () => {
    const data = { big: { $result: 'new.big' }, $ref: '#/plain' };
    const { results } = await succeeded(
      batch(
        { method: 'POST', path: '/api/account', body: { name: 'a/b&c', big: '9007199254740993' }, name: 'new' },
        { method: 'POST', path: '/api/entry', body: [{ accountId: { $result: 'new.id' }, data }] },
        {
          method: 'PATCH',
          path: '/api/account?name={new.name}',
          body: { balance: { increment: { $result: '0.revision' } } },
        },
        { method: 'PATCH', path: '/api/account/{1.items.0.accountId}?include=entries', body: {}, ifMatch: '"2"' },
        { method: 'DELETE', path: '/api/entry/{1.items.0.id}' },
      ),
    );
    expect(results.map(({ status }) => status)).toEqual([201, 201, 200, 200, 204]);
    expect(results[3].body).toMatchObject({
      balance: 1,
      entries: [{ data: { big: '9007199254740993', $ref: '#/plain' } }],
    });
  });

  test.each([
    [{ method: 'POST', path: '/api/account', body: { name: 'first' } }, 409],
    [{ method: 'POST', path: '/api/account', body: { balance: -1 } }, 422],
    [{ method: 'PATCH', path: '/api/account/{first.id}', body: { frozen: true } }, 403],
    [{ method: 'PATCH', path: '/api/account/{first.id}', body: {}, ifMatch: '"9"' }, 412],
    [{ method: 'DELETE', path: '/api/account/{later.id}' }, 422],
    [{ method: 'DELETE', path: '/api/account/{first.constructor}' }, 422],
    [{ method: 'DELETE', path: '/api/account?big={first.big}' }, 422],
    [{ method: 'DELETE', path: '/api/account/%E0' }, 400],
    [{ method: 'POST', path: '/batch', body: { operations: [] } }, 404],
    [{ method: 'POST', path: '/api/account', body: {}, name: 'first' }, 422],
  ])('writes nothing, and names the operation, when %j fails', async (operation, expected) => {
    const before = await contentsOf(tenant, 'Account');
    const { status, body } = await batch(
      { method: 'POST', path: '/api/account', body: { name: 'first' }, name: 'first' },
      operation,
    );
    expect([status, body.operation.index, body.detail]).toEqual([expected, 1, expect.stringMatching(/^Operation 1/)]);
    expect(await contentsOf(tenant, 'Account')).toEqual(before);
  });

  test('cannot multiply a result without bound', async () => {
    const accountId = await account();
    const entry = (data) => ({ method: 'POST', path: '/api/entry', body: { accountId, data } });
    const { body } = await batch(entry('x'.repeat(100_000)), entry(times(100, () => ({ $result: '0.data' }))));
    expect(body.limit.name).toBe('referencedLength');
  });

  test('has a form and a limit', async () => {
    expect(await refusal(batch({ method: 'GET', path: '/api/account' }))).toEqual([
      422,
      'validation_failed',
      'operations[0].method:invalid_value',
    ]);
    expect((await alice.post('/batch', [])).status).toBe(422);
    expect((await batch(...times(1001, () => ({})))).body.limit.name).toBe('batchOperations');
  });
});

describe('an idempotency key', () => {
  const send = (key, body, client = alice) => client.post('/api/account', body, { 'idempotency-key': key });

  test('gives every retry the one answer, however they overlap', async () => {
    const answers = await Promise.all(times(8, () => send('k1', { balance: 77 })));
    expect(
      new Set(answers.map(({ status, text, headers }) => [status, text, headers.etag, headers.location].join())).size,
    ).toBe(1);
    expect(answers.filter(({ headers }) => headers['idempotent-replayed'] === 'true')).toHaveLength(7);
    expect((await succeeded(alice.get('/api/account?balance=77'))).items).toHaveLength(1);
  });

  test('belongs to one request of one caller of one tenant', async () => {
    await succeeded(send('k2', {}, service));
    for (const body of [{ balance: 1 }, { balance: -1 }]) {
      expect(await refusal(send('k2', body, service))).toEqual([422, 'idempotency_key_reused']);
    }
    for (const client of [alice, bob, neighbour.service]) {
      const { status, headers } = await send('k2', {}, client);
      expect([status, headers['idempotent-replayed']]).toEqual([201, undefined]);
    }
  });

  test('is not used up by a write that fails', async () => {
    const id = await account({ name: 'busy' });
    expect((await send('k3', { name: 'busy' })).status).toBe(409);
    for (const _ of [1, 2])
      expect((await alice.delete(`/api/account/${id}`, undefined, { 'idempotency-key': 'k4' })).status).toBe(204);
    expect((await send('k3', { name: 'busy' })).status).toBe(201);
  });

  test('expires, and is swept away', async () => {
    const keys = `"${tenant.namespace}"._terrace_idempotency`;
    const [first] = await Promise.all([succeeded(send('k5', {})), succeeded(send('k6', {}))]);
    await tenant.sql(`UPDATE ${keys} SET expires_at = now() - interval '1 second'`);
    expect((await succeeded(send('k5', {}))).id).not.toBe(first.id);
    expect(await tenant.sql(`SELECT FROM ${keys}`)).toHaveLength(1);
  });

  test('replays a request that a deployment has since made invalid', async () => {
    const first = await succeeded(send('k7', { balance: 99 }, neighbour.service));
    await succeeded(neighbour.deploy(schema.replace('min: 0', 'min: 0, max: 9'), { allow: ['slow', 'breaking'] }));
    expect((await send('k8', { balance: 99 }, neighbour.service)).status).toBe(422);
    expect(await succeeded(send('k7', { balance: 99 }, neighbour.service))).toEqual(first);
  });

  test('has a limit on its length', async () => {
    expect((await send('k'.repeat(256), {})).body.limit.name).toBe('idempotencyKeyLength');
  });
});

describe('writes at the same time', () => {
  test('lose no calculation, pass no validator, and are audited as a chain', async () => {
    const id = await account({ balance: 12 });
    expect(await tally(20, () => alice.patch(`/api/account/${id}`, { balance: { decrement: 1 } }))).toEqual({
      200: 12,
      422: 8,
    });
    const updates = (await entriesOf(tenant, 'Account', id)).slice(1);
    expect(updates.map(({ before, after }) => [before.balance, after.balance])).toEqual(
      times(12, (index) => [12 - index, 11 - index]),
    );
  });

  test('let one through for a version', async () => {
    const id = await account();
    expect(await tally(10, (balance) => alice.patch(`/api/account/${id}`, { balance }, { 'if-match': '"1"' }))).toEqual(
      { 200: 1, 412: 9 },
    );
  });

  test('upsert one row', async () => {
    expect(await tally(12, (balance) => alice.post('/api/account?onConflict=name', { name: 'only', balance }))).toEqual(
      { 200: 11, 201: 1 },
    );
    expect(await countOf('only')).toBe(1);
  });

  test('judge an upsert that loses the race as an update', async () => {
    const rival = `INSERT INTO @"Account" (name, frozen) VALUES ('raced', true)`;
    expect(
      (await racedBy(tenant, rival, () => alice.post('/api/account?onConflict=name', { name: 'raced' }))).status,
    ).toBe(403);
  });

  test('judge the row as the other write left it', async () => {
    const id = await account();
    const freeze = `UPDATE @"Account" SET frozen = true WHERE id = ${id}`;
    expect((await racedBy(tenant, freeze, () => alice.patch(`/api/account/${id}`, { frozen: false }))).status).toBe(
      403,
    );
  });

  test('judge and audit a delete with the dependents that arrived meanwhile', async () => {
    const deleteDuring = async (entry, held) => {
      const id = await account();
      const insert = `INSERT INTO @"Entry" (id, held, "accountId") VALUES (${entry}, ${held}, ${id})`;
      return (await racedBy(tenant, insert, () => alice.delete(`/api/account/${id}`))).status;
    };
    expect([await deleteDuring(-1, true), await deleteDuring(-2, false)]).toEqual([403, 204]);
    expect(await entriesOf(tenant, 'Entry', -2)).toMatchObject([{ action: 'delete' }]);
  });

  test('never draw an id twice while explicit ones move the sequence', async () => {
    const create = (index) =>
      neighbour.service.post('/api/account', index % 3 === 0 ? { id: (index + 1) * 15_000 } : {});
    expect(await tally(30, create)).toEqual({ 201: 30 });
    expect((await succeeded(neighbour.service.post('/api/account', {}))).id).toBeGreaterThan(28 * 15_000);
  });

  test('draw again when an explicit id takes the one that was drawn', async () => {
    const id = (await account()) + 1;
    const rival = `INSERT INTO @"Account" (id) VALUES (${id})`;
    expect((await succeeded(racedBy(tenant, rival, () => alice.post('/api/account', {})))).id).toBe(id + 1);
  });

  test('try again after a deadlock', async () => {
    const [a, b] = [await account(), await account()];
    const credit = (id) => ({ method: 'PATCH', path: `/api/account/${id}`, body: { balance: { increment: 1 } } });
    const lock = (id) => `SELECT FROM @"Account" WHERE id = ${id} FOR UPDATE`;
    // The batch waits first, so PostgreSQL rolls it back, unless the machine is so slow that its check has passed.
    const closeCycle = `DO $$ BEGIN ${lock(a).replace('SELECT', 'PERFORM')}; EXCEPTION WHEN deadlock_detected THEN NULL; END $$`;
    const { results } = await succeeded(racedBy(tenant, lock(b), () => batch(credit(a), credit(b)), closeCycle));
    expect(results.map(({ body }) => body.balance)).toEqual([1, 1]);
  });
});

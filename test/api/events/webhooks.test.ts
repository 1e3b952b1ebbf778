import { pino } from 'pino';
import { Webhook } from 'standardwebhooks';
import { createOutbound } from '#outbound';
import { Vault } from '#secrets';
import { deliverDue } from '#webhooks';
import {
  createTenant,
  eventually,
  runCli,
  shared,
  succeeded,
  TEST_SECRET,
  testConnections,
} from '../../support/index.ts';
import { startReceiver } from './events.fixture.ts';

const schema = (total = 'total') => `model Order {
  id       Int     @id @default(autoincrement())
  ${total} Decimal @default(0)
  serial   BigInt?
  extra    Json?
  email    String? @pii
  pin      String? @writeonly
  @@emit(created, updated)
}`;

let tenant;
const made: string[] = [];
beforeAll(async () => {
  tenant = await createTenant({ schema: schema() });
});
afterEach(() => Promise.all(made.splice(0).map((path) => succeeded(tenant.admin.delete(path)))));

async function hook(answer?, settings = {}) {
  const receiver = await startReceiver(answer);
  const body = { url: receiver.url, events: ['Order.created'], ...settings };
  const { id, secret } = await succeeded(tenant.admin.post('/webhooks', body));
  const path = `/webhooks/${id}`;
  made.push(path);
  const log = async () => (await tenant.admin.get(`${path}/deliveries`)).body.items;
  const logged = (expected) => eventually(async () => expect(await log()).toMatchObject(expected));
  return { ...receiver, id, secret, path, log, logged };
}

const order = (body: object | string = {}) => succeeded(tenant.service.post('/api/order', body));
const verify = (secret, { text, headers }) => new Webhook(secret).verify(text, headers);

test('a delivery is signed, keeps every digit and holds no secret', async () => {
  const { next, secret, logged } = await hook();
  const [total, big] = ['0.123456789012345678901234567891', '9007199254740993'];
  const { id } = await order(
    `{"total":"${total}","serial":"${big}","extra":{"n":${big}},"email":"a@example.com","pin":"1"}`,
  );
  const [request] = await next(1);
  expect(verify(secret, request)).toEqual({
    id: request.headers['webhook-id'],
    type: 'Order.created',
    timestamp: expect.stringMatching(/Z$/),
    recordId: String(id),
    data: { id, total, serial: big, extra: expect.anything(), email: '[redacted]' },
  });
  expect(request.text).toMatch(new RegExp(`"n": ?${big}`));
  await logged([{ eventId: request.event.id, status: 'succeeded', attempts: [{ status: 204, error: null }] }]);
});

test('a condition chooses among the events', async () => {
  const { next, log } = await hook(undefined, { where: 'total > 100 && email != null' });
  await order([{ total: 5, email: 'a' }, { total: 500 }, { total: 101, email: 'a' }]);
  expect(await next(1)).toMatchObject([{ event: { data: { total: '101' } } }]);
  expect(await log()).toHaveLength(1);
});

test.each([
  [{ url: 'ftp://127.0.0.1' }, 'url'],
  [{ url: 'http://a:b@127.0.0.1' }, 'url'],
  [{ events: [] }, 'events'],
  [{ events: ['Order.deleted'] }, 'events'],
  [{ where: 'totl > 1' }, 'where'],
  [{ where: 'auth() != null' }, 'where'],
])('%j is refused', async (wrong, field) => {
  const { body } = await tenant.admin.post('/webhooks', {
    url: 'http://127.0.0.1',
    events: ['Order.created'],
    ...wrong,
  });
  expect(body).toMatchObject({ status: 422, errors: [{ field }] });
});

test('a timeout is retried under the same id, and a hanging endpoint holds up no other', async () => {
  let requests = 0;
  const [flaky, hanging, quick] = [
    await hook(() => (requests++ === 0 ? undefined : 200), { timeoutSeconds: 1 }),
    await hook(() => undefined),
    await hook(),
  ];
  await order();
  await Promise.all([quick.next(1), hanging.next(1)]);
  expect(await hanging.log()).toMatchObject([{ status: 'pending', attempts: [] }]);
  await flaky.logged([{ status: 'succeeded' }]);
  expect((await flaky.log())[0].attempts[0]).toMatchObject({ status: null, error: expect.stringMatching(/1000 ms/) });
  expect(new Set(flaky.received.map(({ text }) => text)).size).toBe(1);
});

test('a paused webhook keeps its deliveries, and lasting failure disables it until it is replayed', async () => {
  let status = 500;
  const [{ id, path, received, logged }, witness] = [await hook(() => status), await hook()];
  await tenant.admin.patch(path, { status: 'paused' });
  await order();
  await witness.next(1);
  await logged([{ status: 'pending', attempts: [] }]);
  expect(received).toEqual([]);

  await tenant.sql(`UPDATE terrace_events.deliveries SET failures = 10 WHERE webhook_id = $1`, [id]);
  await tenant.admin.patch(path, { status: 'active' });
  await logged([{ status: 'failed', nextAttemptAt: null, attempts: [{ status: 500 }] }]);
  await eventually(async () => (await tenant.admin.get(path)).body.failingSince !== null);
  await tenant.sql(`UPDATE terrace_events.webhooks SET failing_since = now() - interval '3 days' WHERE id = $1`, [id]);
  expect((await tenant.admin.post(`${path}/replay`)).body).toEqual({ count: 1 });
  await eventually(async () => (await tenant.admin.get(path)).body.status === 'disabled');

  status = 200;
  await tenant.admin.patch(path, { status: 'active' });
  await logged([{ status: 'succeeded' }]);
});

test('410 disables a webhook at once', async () => {
  const { path } = await hook(() => 410);
  await order();
  await eventually(async () => expect((await tenant.admin.get(path)).body.status).toBe('disabled'));
});

test('both secrets sign during an overlap, and one after it', async () => {
  const { path, secret: first, next, log, logged } = await hook();
  const { secret: second } = await succeeded(tenant.admin.post(`${path}/rotate`, {}));
  await order();
  const [during] = await next(1);
  expect(verify(first, during)).toEqual(verify(second, during));
  await logged([{ status: 'succeeded' }]);

  const [delivery] = await log();
  expect((await tenant.admin.get(`${path}/deliveries/${delivery.id}`)).body).toEqual(delivery);
  expect((await tenant.admin.get(`${path}/deliveries/999999`)).status).toBe(404);

  const { secret: third } = await succeeded(tenant.admin.post(`${path}/rotate`, { overlapSeconds: 0 }));
  await succeeded(tenant.admin.post(`${path}/deliveries/${(await log())[0].id}/replay`));
  const [after] = await next(1);
  expect(verify(third, after)).toEqual(during.event);
  expect(() => verify(second, after)).toThrow('No matching signature');
});

test('unless the operator allows it, nothing is sent to a private address', async () => {
  const { id, path, received, logged } = await hook();
  await tenant.admin.patch(path, { status: 'paused' });
  await order();
  await logged([{ status: 'pending' }]);
  // The shared server allows private addresses, so this plays a worker that does not, out of that server's sight.
  const courier = {
    outbound: createOutbound(false),
    vault: new Vault(TEST_SECRET),
    logger: pino({ enabled: false }),
  };
  const attempts = await testConnections()
    .database(tenant.databaseUrl)
    .transaction(async (database) => {
      const set = (status) =>
        database.query({ text: 'UPDATE terrace_events.webhooks SET status = $1 WHERE id = $2', values: [status, id] });
      await set('active');
      return deliverDue(courier, { database, tenantId: tenant.id }, { tenant: tenant.slug, webhookId: id }).finally(
        () => set('paused'),
      );
    });
  expect(attempts).toMatchObject([{ status: null, error: expect.stringContaining('not a public address') }]);
  expect(received).toEqual([]);
});

test("another tenant cannot reach a tenant's webhook", async () => {
  const [{ path }, other] = [await hook(), await createTenant()];
  for (const [method, tail] of [
    ['GET', ''],
    ['DELETE', ''],
    ['GET', '/deliveries'],
    ['GET', '/deliveries/1'],
    ['POST', '/replay'],
  ]) {
    expect((await other.admin.request(method, path + tail)).status).toBe(404);
  }
});

test('the CLI takes a webhook through its life', async () => {
  const receiver = await startReceiver();
  const env = { TERRACE_URL: shared.controlUrl, TERRACE_TOKEN: tenant.key };
  const cli = async (...args) => (await runCli(['webhook', ...args, '--tenant', tenant.slug], { env })).stdout;
  const { id, secret } = JSON.parse(await cli('create', receiver.url, '--events', 'Order.created', '--json'));
  await order();
  expect(verify(secret, (await receiver.next(1))[0])).toMatchObject({ type: 'Order.created' });

  const [deliveries, rotated] = await Promise.all([
    cli('deliveries', id),
    cli('rotate', id, '--overlap', '0'),
    cli('pause', id),
    cli('update', id, '--where', 'total > 5'),
  ]);
  expect(deliveries).toContain('Order.created');
  const [delivery] = (await tenant.admin.get(`/webhooks/${id}/deliveries`)).body.items;
  expect((await Promise.all([cli('list'), cli('replay', id, delivery.id)]))[0]).toMatch(/total > 5 +paused/);
  await cli('resume', id);
  expect(verify(rotated.trim(), (await receiver.next(1))[0])).toMatchObject({ id: delivery.eventId });
  await cli('delete', id);
  expect((await tenant.admin.get(`/webhooks/${id}`)).status).toBe(404);
});

test('a condition that a deploy has broken fails its own deliveries and no others', async () => {
  const [broken, other] = [await hook(undefined, { where: 'total > 1' }), await hook()];
  await succeeded(tenant.deploy(schema('amount'), { allow: ['destructive', 'breaking'] }));
  await order();
  await other.next(1);
  await broken.logged([{ status: 'failed', attempts: [{ error: expect.stringContaining('total') }] }]);
});

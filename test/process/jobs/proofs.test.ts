import { Redis } from 'ioredis';
import { openStream, startReceiver, summary } from '../../api/events/events.fixture.ts';
import { jobsOf } from '../../api/jobs/jobs.fixture.ts';
import {
  Client,
  eventually,
  reservePort,
  startTerrace,
  succeeded,
  superuserUrl,
  testConnections,
} from '../../support/index.ts';
import { install, redisServer } from './installation.fixture.ts';

// Leases and locks have to run out in real time, so the cases that wait for them run side by side.

const BACKENDS = redisServer ? ['Redis', 'PostgreSQL'] : ['PostgreSQL'];
const PATIENCE_MS = 150_000;
const TEST_MS = 300_000;

const installations = {};
let onPostgres, narrow;

beforeAll(async () => {
  await Promise.all(BACKENDS.map(async (backend) => (installations[backend] = await install(backend))));
  onPostgres = installations['PostgreSQL'];
  const port = String(await reservePort());
  narrow = await startTerrace('runtime', {
    ...onPostgres.control.env,
    TERRACE_RUNTIME_PORT: port,
    TERRACE_MAX_STREAMS: '1',
  });
}, TEST_MS);

const items = (from) => Array.from({ length: 100 }, (_, n) => ({ id: from + n, text: n % 10 === 0 ? 'copy' : '' }));
const throughNarrow = ({ slug, key }) => new Client(`${narrow.runtimeUrl}/t/${slug}`, key);

test.each(BACKENDS)('on %s, three workers fire a schedule once', async (backend) => {
  const jobs = jobsOf(installations[backend].tenant);
  await eventually(async () => (await jobs.count('name=tick&status=succeeded')) >= 4);
  // Each firing sets the next for the following whole second, so two runs within one second would share a firing.
  const seconds = await installations[backend].tenant.sql(
    `SELECT count(*)::integer AS runs, max(attempts) AS attempts FROM terrace_events.job_runs
      WHERE name = 'tick' AND status = 'succeeded' GROUP BY date_trunc('second', created_at)`,
  );
  expect(seconds).toEqual(seconds.map(() => ({ runs: 1, attempts: 1 })));
});

test('a stream on one runtime gets what another writes, and resumes on that one', async () => {
  const { tenant } = onPostgres;
  const stream = await openStream(throughNarrow(tenant));
  await succeeded(tenant.service.post('/api/item', { id: -1 }));
  const [{ id }] = await stream.until('Item.created', -1);
  stream.response.destroy();
  await succeeded(throughNarrow(tenant).post('/api/item', { id: -2 }));
  const resumed = await openStream(tenant.service, '', { 'last-event-id': id });
  expect(summary(await resumed.until('Item.created', -2))).toEqual(['Item.created -2']);
  resumed.response.destroy();
});

describe('under faults', () => {
  let stalling;
  beforeAll(async () => {
    const schema = 'model Item {\n  id Int @id\n  text String\n  @@emit(created)\n}';
    stalling = await onPostgres.control.terrace.createTenant({ schema, mode: 'database' });
  });

  test.concurrent.each(BACKENDS)(
    'on %s, killing every worker and wiping Redis loses no event, job or schedule',
    async (backend) => {
      const { redis, control, workers, runtime, tenant } = installations[backend];
      const jobs = jobsOf(tenant);
      const stream = await openStream(tenant.service);
      let answers = 40;
      const accepted = new Set<string>();
      const receiver = await startReceiver(({ event }) => {
        if (answers-- <= 0) return undefined;
        accepted.add(event.recordId);
        return 204;
      });
      const callee = await startReceiver(() => (answers === Infinity ? 204 : undefined));
      await succeeded(
        tenant.admin.post('/webhooks', { url: receiver.url, events: ['Item.created'], timeoutSeconds: 2 }),
      );
      await succeeded(tenant.service.post('/api/item', items(0)));
      await eventually(() => answers < 0);
      const cutShort = await jobs.start('call', { args: { url: callee.url } });
      await callee.next(1);
      await Promise.all(workers.map((worker) => worker.kill()));
      await succeeded(tenant.service.post('/api/item', items(100)));

      answers = Infinity;
      const second = await startTerrace('control-plane', control.env);
      if (redis) await wipe(redis.url);
      await succeeded(tenant.service.post('/api/item', items(200)));
      const written = [0, 100, 200].flatMap(items);
      await eventually(() => expect(accepted.size).toBe(written.length), PATIENCE_MS);
      expect(new Set(receiver.received.map(({ headers }) => headers['webhook-id'])).size).toBe(written.length);
      const streamed = await stream.until('Item.created', 299);
      expect(streamed.map(({ body }) => body.data.id)).toEqual(written.map(({ id }) => id));

      const copied = [-1, ...written.filter(({ text }) => text).map(({ id }) => id)];
      await eventually(async () => {
        const { items: copies } = await succeeded(tenant.service.get('/api/copy?sort=itemId&limit=1000'));
        expect(copies.map(({ itemId }) => itemId)).toEqual(copied);
      }, PATIENCE_MS);
      expect(await jobs.attempts(cutShort.id)).toMatchObject([{ outcome: 'interrupted' }, { outcome: 'succeeded' }]);
      const ticks = await jobs.count('name=tick');
      await eventually(async () => (await jobs.count('name=tick&status=succeeded')) > ticks, PATIENCE_MS);

      const metrics = new Client(second.controlUrl, second.env.TERRACE_OPERATOR_TOKEN);
      await eventually(async () =>
        expect((await metrics.get('/metrics')).text).toMatch(/^terrace_event_queue_depth 0$/m),
      );
      expect(await runtime.stop()).toBe(0);
      await eventually(() => stream.response.complete);
    },
    TEST_MS,
  );

  test.concurrent(
    'a full runtime refuses a stream until it has dropped one that stopped reading',
    async () => {
      const client = throughNarrow(stalling);
      const { response } = await eventually(() => openStream(client));
      response.pause();
      expect((await client.get('/events')).body).toMatchObject({ status: 503, limit: { name: 'runtimeStreams' } });
      // More than the kernel's buffers hold.
      for (let id = 0; id < 16; id++)
        await succeeded(client.post('/api/item?fields=id', { id, text: 'x'.repeat(900_000) }));
      (await eventually(() => openStream(client), PATIENCE_MS)).response.destroy();
    },
    TEST_MS,
  );
});

test("the death of a runtime has tenants' own databases searched for events that it never announced, even one that is away", async () => {
  const { tenant, control } = onPostgres;
  const registry = testConnections().database(control.env.DATABASE_URL);
  await succeeded(tenant.admin.patch('/schedules', { paused: true }));
  const marked = { text: 'SELECT FROM terrace.relay_marks WHERE tenant_id = $1', values: [tenant.id] };
  await eventually(async () => expect(await registry.query(marked)).toEqual([]));
  await narrow.kill();
  await tenant.sql(
    `INSERT INTO terrace_events.outbox (tenant_id, schema_hash, layout, model, kind, record_id, data, snapshot)
     SELECT tenant_id, schema_hash, layout, model, kind, record_id, data, snapshot FROM terrace_events.outbox LIMIT 1`,
  );
  const database = new URL(tenant.databaseUrl).pathname.slice(1);
  const server = testConnections().database(superuserUrl());
  await server.query({ text: `ALTER DATABASE ${database} ALLOW_CONNECTIONS false` });
  await server.query({
    text: `SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '${database}'`,
  });
  await registry.query({ text: `UPDATE terrace.runtimes SET seen_at = seen_at - interval '1 minute'` });
  const dead = { text: `SELECT FROM terrace.runtimes WHERE seen_at < now() - interval '1 minute'` };
  await eventually(async () => expect(await registry.query(dead)).toEqual([]));
  await server.query({ text: `ALTER DATABASE ${database} ALLOW_CONNECTIONS true` });
  await eventually(async () =>
    expect(await tenant.sql('SELECT FROM terrace_events.outbox WHERE position IS NULL')).toEqual([]),
  );
});

(redisServer ? test : test.skip)('the retention sweep comes back after a wipe, and deletes what is old', async () => {
  const { tenant, redis } = installations['Redis'];
  await tenant.sql(`UPDATE terrace_events.outbox SET at = at - interval '8 days';
    UPDATE terrace_events.deliveries SET created_at = created_at - interval '8 days';
    UPDATE terrace_events.job_runs SET finished_at = finished_at - interval '8 days' WHERE name = 'copy'`);
  await wipe(redis.url);
  const left = `SELECT FROM terrace_events.outbox UNION ALL SELECT FROM terrace_events.deliveries
    UNION ALL SELECT FROM terrace_events.job_runs WHERE name = 'copy'`;
  await eventually(async () => expect(await tenant.sql(left)).toHaveLength(0));
});

async function wipe(url) {
  const client = new Redis(url);
  await client.flushall().finally(() => client.disconnect());
}

import { Redis } from 'ioredis';
import { openStream, startReceiver } from '../../api/events/events.fixture.ts';
import {
  Client,
  createDatabase,
  eventually,
  findProgram,
  startRedis,
  startTerrace,
  succeeded,
} from '../../support/index.ts';

const redisServer = findProgram('redis-server');
const schema = `model Item {
  id Int @id
  @@emit(created)
}`;

const items = (from) => Array.from({ length: 100 }, (_, index) => ({ id: from + index }));

test.each(redisServer ? ['Redis', 'PostgreSQL'] : ['PostgreSQL'])(
  'on %s, every committed event arrives although the worker is killed, and Redis wiped',
  async (backend) => {
    const redis = backend === 'Redis' ? await startRedis(redisServer) : undefined;
    const first = await startTerrace('control-plane', { DATABASE_URL: await createDatabase(), REDIS_URL: redis?.url });
    const [runtime, tenant] = await Promise.all([
      startTerrace('runtime', first.env),
      first.terrace.createTenant({ schema, mode: redis ? 'schema' : 'database' }),
    ]);
    const stream = await openStream(tenant.service);

    let answers = 40;
    const accepted = new Set<string>();
    const receiver = await startReceiver(({ event }) => {
      if (answers-- <= 0) return undefined;
      accepted.add(event.recordId);
      return 204;
    });
    await succeeded(tenant.admin.post('/webhooks', { url: receiver.url, events: ['Item.created'], timeoutSeconds: 2 }));
    await succeeded(tenant.service.post('/api/item', items(0)));
    await eventually(() => answers < 0);
    await first.kill();
    await succeeded(tenant.service.post('/api/item', items(100)));

    answers = Infinity;
    const second = await startTerrace('control-plane', first.env);
    if (redis) {
      const client = new Redis(redis.url);
      await client.flushall().finally(() => client.disconnect());
    }
    await succeeded(tenant.service.post('/api/item', items(200)));
    await eventually(() => expect(accepted.size).toBe(300), 90_000);
    expect(new Set(receiver.received.map(({ headers }) => headers['webhook-id'])).size).toBe(300);
    const streamed = await stream.until('Item.created', 299);
    expect(streamed.map(({ body }) => body.data.id)).toEqual([0, 100, 200].flatMap(items).map(({ id }) => id));

    const metrics = new Client(second.controlUrl, second.env.TERRACE_OPERATOR_TOKEN);
    await eventually(async () =>
      expect((await metrics.get('/metrics')).text).toMatch(/^terrace_event_queue_depth 0$/m),
    );
    expect(await runtime.stop()).toBe(0);
    await eventually(() => stream.response.complete);
  },
  240_000,
);

import { Redis } from 'ioredis';
import { Client, createDatabase, eventually, findProgram, reservePort, runCli } from '../../support/index.ts';
import { startRedis, startTerrace, succeeded } from '../../support/index.ts';
import { findSystemPostgres, startPgBouncer, startSystemPostgres } from './servers.fixture.ts';

const initdb = findSystemPostgres();
const redisServer = findProgram('redis-server');
const pgbouncer = findProgram('pgbouncer');

const schema = `model Note {
  id   Int    @id @default(autoincrement())
  text String
}`;

test('a part that runs alone names the settings that it lacks', async () => {
  expect(await runCli(['runtime'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/DATABASE_URL.*\n.*TERRACE_SECRET.*\n.*TERRACE_OPERATOR_TOKEN/),
  });
});

test('a database that is not there is reported with its cause and without its password', async () => {
  const env = { DATABASE_URL: `postgres://terrace:hunter2@127.0.0.1:${await reservePort()}/terrace` };
  const { code, stdout, stderr } = await runCli(['up'], { env });
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining('ECONNREFUSED') });
  expect(stdout + stderr).not.toContain('hunter2');
});

(initdb && redisServer ? describe : describe.skip)(
  "apart, on the system's PostgreSQL and Redis, as no superuser",
  () => {
    let superuser, redis, control, runtime, worker;

    beforeAll(async () => {
      [superuser, redis] = await Promise.all([startSystemPostgres(initdb), startRedis(redisServer)]);
      const env = { DATABASE_URL: await createDatabase(superuser), REDIS_URL: redis.url };
      control = await startTerrace('control-plane --no-workers', env);
      runtime = await startTerrace('runtime', control.env);
    });

    test('work waits in Redis until a worker starts', async () => {
      const { operator } = control.terrace;
      const accepted = await operator.post('/tenants', { slug: 'early' });
      expect(accepted.status).toBe(202);
      const client = new Redis(redis.url);
      await eventually(async () => (await client.keys('*:operations:wait')).length > 0).finally(() => client.quit());
      expect((await operator.get('/tenants/early')).body.status).toBe('provisioning');

      worker = await startTerrace('worker', control.env);
      await succeeded(operator.get(`/operations/${accepted.body.id}?wait=true`));
      expect((await operator.get('/tenants/early')).body.status).toBe('active');
    });

    test.each(['schema', 'database'])('the runtime serves a %s-mode deploy as soon as it is done', async (mode) => {
      const tenant = await control.terrace.createTenant({ schema, mode });
      expect((await tenant.service.post('/api/note', { text: 'one' })).body).toEqual({ id: 1, text: 'one' });
      await succeeded(tenant.deploy(schema.replace('}', '  done Boolean @default(false)\n}')));
      expect((await tenant.service.get('/api/note/1')).body).toEqual({ id: 1, text: 'one', done: false });
      expect((await tenant.admin.delete('?purge=true&wait=true')).status).toBe(200);
    });

    (pgbouncer ? test : test.skip)('two tenants on one backend behind PgBouncer never see each other', async () => {
      const tenants = await Promise.all([1, 2].map(() => control.terrace.createTenant({ schema })));
      const pooled = await startTerrace('runtime', {
        ...control.env,
        DATABASE_URL: await startPgBouncer(pgbouncer, control.env.DATABASE_URL, superuser),
        TERRACE_RUNTIME_PORT: String(await reservePort()),
      });
      const [first, second] = tenants.map(({ slug, key }) => new Client(`${pooled.runtimeUrl}/t/${slug}`, key));

      const writeAndRead = async (client) => {
        const { id } = await succeeded(client.post('/api/note', { text: client.url }));
        expect(await succeeded(client.get(`/api/note/${id}`))).toEqual({ id, text: client.url });
      };
      await Promise.all(Array.from({ length: 60 }, (_, n) => writeAndRead(n % 2 ? first : second)));
      for (const client of [first, second]) {
        const { items } = await succeeded(client.get('/api/note?limit=100&fields=text'));
        expect(items.map(({ text }) => text)).toEqual(Array(30).fill(client.url));
      }
      expect((await first.as(second.token).get('/api/note')).status).toBe(401);
      expect(await pooled.stop()).toBe(0);
    });

    test('the runtime goes on serving when the other parts have stopped', async () => {
      const tenant = await control.terrace.createTenant({ schema });
      expect(await Promise.all([control.stop(), worker.stop('SIGINT')])).toEqual([0, 0]);
      expect((await tenant.service.post('/api/note', { text: 'alone' })).status).toBe(201);
      expect(await runtime.stop()).toBe(0);
    });
  },
);

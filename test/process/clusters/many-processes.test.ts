import { jest } from '@jest/globals';
import { withDatabase } from '#postgres';
import { allOf, holdUpMove, homeOf, keepBusy, LEDGER } from '../../api/clusters/clusters.fixture.ts';
import { untilMoverWaitsFor } from '../../api/clusters/clusters.fixture.ts';
import { openStream, startReceiver } from '../../api/events/events.fixture.ts';
import {
  Client,
  createDatabase,
  eventually,
  findProgram,
  reservePort,
  runCli,
  startRedis,
} from '../../support/index.ts';
import { startTerrace, succeeded, superuserUrl, testConnections } from '../../support/index.ts';
import { findSystemPostgres, startPgBouncer, startSystemPostgres } from '../platform/servers.fixture.ts';

// A loaded machine takes minutes to start this many processes.
jest.setTimeout(300_000);

const sql = (url, text, ...values) => testConnections().database(url).query({ text, values });

const initdb = findSystemPostgres();
const redisServer = findProgram('redis-server');
const pgbouncer = findProgram('pgbouncer');

// `default` is the newest PostgreSQL, and holds the registry. `east` is the oldest, and runtimes reach it through PgBouncer
// in transaction mode. Terrace is a superuser in neither. Each case goes on from where the one before left the tenant.
(initdb && redisServer && pgbouncer ? describe : describe.skip)(
  'a control plane, two runtimes, a worker, Redis and two PostgreSQL clusters',
  () => {
    let control, worker, runtimes, operator, tenant, clients, servers, eastUrl, poolerUrl;

    const clientsOf = ({ slug, key }) => runtimes.map(({ runtimeUrl }) => new Client(`${runtimeUrl}/t/${slug}`, key));
    const registry = () => testConnections().database(control.env.DATABASE_URL);
    const clusterOf = async ({ admin }) => (await succeeded(admin.get(''))).cluster;
    const home = async () => homeOf(tenant, servers[await clusterOf(tenant)], control.env.DATABASE_URL);
    const startMove = (to) => () => succeeded(tenant.admin.post('/move', to));
    const ended = ({ id }) => succeeded(operator.get(`/operations/${id}?wait=true`));

    async function replaceWorker() {
      // Spares the test the ten seconds that the leases of a dead worker take to run out.
      const text = `UPDATE terrace.operations SET available_at = now() WHERE status = 'running'`;
      await registry().query({ text });
      worker = await startTerrace('worker', control.env);
    }

    async function expectOneCopy() {
      // A database can be dropped only once the pooler has let go of it.
      const listed = () => registry().query({ text: 'SELECT stage FROM terrace.move_copies' });
      await eventually(async () => expect(await listed()).toEqual([]));
      const [{ prefix }] = await registry().query({
        text: `SELECT 'terrace_' || id AS prefix FROM terrace.installation`,
      });
      const copies = [];
      for (const server of Object.values(servers)) {
        const names = await sql(server, 'SELECT datname FROM pg_database WHERE starts_with(datname, $1)', prefix);
        for (const url of names.map(({ datname }) => withDatabase(server, { database: datname }))) {
          copies.push(
            ...(await sql(url, 'SELECT nspname FROM pg_namespace WHERE nspname ~ $1', tenant.id.replaceAll('-', ''))),
          );
          await testConnections().release(url);
        }
      }
      expect(copies).toEqual([{ nspname: (await home()).namespace }]);
      expect((await tenant.admin.post('/audit/verify')).body).toMatchObject({ ok: true });
    }

    beforeAll(async () => {
      const [east, redis] = await Promise.all([startSystemPostgres(initdb), startRedis(redisServer)]);
      servers = { default: superuserUrl(), east };
      eastUrl = await createDatabase(east);
      poolerUrl = await startPgBouncer(pgbouncer, eastUrl, east);
      const env = { DATABASE_URL: await createDatabase(), REDIS_URL: redis.url };
      control = await startTerrace('control-plane --no-workers', env);
      const otherPort = { TERRACE_RUNTIME_PORT: String(await reservePort()) };
      [worker, ...runtimes] = await Promise.all([
        startTerrace('worker', control.env),
        startTerrace('runtime', control.env),
        startTerrace('runtime', { ...control.env, ...otherPort }),
      ]);
      ({ operator } = control.terrace);
      tenant = await control.terrace.createTenant({ schema: LEDGER });
      clients = clientsOf(tenant);
    });

    test('a cluster is registered with its pooler, and not as one', async () => {
      const refusal = async (body) => (await operator.post('/clusters', { name: 'east', ...body })).body.errors;
      expect(await refusal({ url: poolerUrl })).toMatchObject([{ field: 'url', code: 'pooled' }]);
      const env = { TERRACE_URL: control.controlUrl, TERRACE_TOKEN: operator.token };
      const added = await runCli(['cluster', 'add', 'east', '--pooler-url', poolerUrl], { env, input: eastUrl });
      expect(added).toMatchObject({ code: 0, stdout: expect.stringMatching(/status +open/) });
    });

    test('a tenant moves under writes through both runtimes, and no write, event or delivery is lost', async () => {
      const receiver = await startReceiver();
      const hook = await succeeded(tenant.admin.post('/webhooks', { url: receiver.url, events: ['Entry.created'] }));
      const stream = await openStream(clients[1]);
      const busy = await keepBusy(clients);
      const start = startMove({ cluster: 'east', mode: 'database' });
      const { result: report } = await ended(await holdUpMove(await home(), tenant, start, busy.goesOn));
      await busy.check();
      expect(report).toMatchObject({ cluster: 'east', mode: 'database', from: { cluster: 'default', mode: 'schema' } });
      expect(report.recopiedRows).toBeGreaterThan(0);

      const last = await succeeded(clients[0].post('/api/entry', { tag: 'last' }));
      const streamed = await stream.until('Entry.created', last.id);
      expect(streamed.map(({ id }) => Number(id))).toEqual(streamed.map((_, at) => at + 1));
      const tags = streamed.map(({ body }) => body.data.tag);
      expect(tags).toEqual(expect.arrayContaining((await allOf(clients[0], 'entry')).map(({ tag }) => tag)));
      await eventually(() =>
        expect(new Set(receiver.received.map(({ event }) => event.data.tag))).toEqual(new Set(tags)),
      );
      await succeeded(tenant.admin.delete(`/webhooks/${hook.id}`));
      await expectOneCopy();
    });

    test('runtimes that have not heard of a move neither write to the old copy nor read from it', async () => {
      const busy = await keepBusy(clients);
      const operation = await registry().transaction(async (gate) => {
        // A runtime reads the registry's changes again only after it has recorded how far it has got.
        await gate.query({ text: 'LOCK TABLE terrace.runtimes IN EXCLUSIVE MODE' });
        const blocked = `SELECT FROM pg_locks WHERE relation = 'terrace.runtimes'::regclass AND NOT granted`;
        await eventually(async () => (await gate.query({ text: blocked })).length === runtimes.length);
        const started = await startMove({ mode: 'schema' })();
        await eventually(async () => (await succeeded(tenant.admin.get(''))).mode === 'schema');
        await busy.check();
        return started;
      });
      expect((await ended(operation)).result).toMatchObject({ cluster: 'east', mode: 'schema' });
    });

    test('a worker that is killed in the pause ends it, and one killed after the seal is followed by another', async () => {
      const busy = await keepBusy(clients);
      const source = await home();
      const operation = await source.database.transaction(async (gate) => {
        const text = `SELECT FROM terrace_events.departures WHERE tenant_id = '${tenant.id}' FOR UPDATE`;
        const started = await holdUpMove(source, tenant, startMove({ cluster: 'default' }), () => gate.query({ text }));
        await untilMoverWaitsFor(gate);
        await worker.kill();
        await busy.goesOn();
        return started;
      });

      await registry().transaction(async (gate) => {
        const hold = () => gate.query({ text: `SELECT FROM terrace.move_copies WHERE stage = 'arriving' FOR UPDATE` });
        await holdUpMove(source, tenant, replaceWorker, hold);
        const text = `SELECT FROM terrace_events.departures WHERE state = 'sealed'`;
        await eventually(async () => (await source.database.query({ text })).length > 0);
        await worker.kill();
      });
      expect(await clusterOf(tenant)).toBe('east');
      await replaceWorker();
      expect(await ended(operation)).toMatchObject({ attempts: 3, result: { cluster: 'default' } });
      await busy.check();
      await expectOneCopy();
    });

    test('new tenants go where there is most room, and a drain that is killed after a switch resumes', async () => {
      await succeeded(operator.patch('/clusters/default', { capacity: 2 }));
      await succeeded(operator.patch('/clusters/east', { capacity: 1 }));
      const others = [await control.terrace.createTenant(), await control.terrace.createTenant()];
      expect(await Promise.all(others.map(clusterOf))).toEqual(['east', 'default']);
      expect((await operator.post('/tenants', { slug: 'one-too-many' })).body.code).toBe('cluster_full');
      expect((await operator.post('/clusters/default/drain', {})).body.code).toBe('cluster_full');
      await succeeded(operator.patch('/clusters/east', { capacity: null }));

      const busy = await keepBusy(clients);
      const source = await home();
      const drain = await source.database.transaction(async (gate) => {
        // Closing the old copy renames its namespace, and so waits for this change to it.
        const hold = () => gate.query({ text: `GRANT USAGE ON SCHEMA "${source.namespace}" TO PUBLIC` });
        const start = () => succeeded(operator.post('/clusters/default/drain', { concurrency: 1 }));
        const started = await holdUpMove(source, tenant, start, hold);
        await eventually(async () => (await clusterOf(tenant)) === 'east');
        await untilMoverWaitsFor(gate);
        expect((await start()).id).toBe(started.id);
        expect((await operator.post('/tenants', { slug: 'late', cluster: 'default' })).body.code).toBe('invalid_state');
        await worker.kill();
        await busy.goesOn();
        return started;
      });
      await replaceWorker();
      expect((await ended(drain)).result).toEqual({ status: 'drained', moved: 2, remaining: 0, failures: [] });
      await busy.check();
      const [last] = (await operator.get(`/operations?tenant=${tenant.slug}&kind=move`)).body.items;
      expect((await ended(last)).result).toMatchObject({ cluster: 'east', from: { cluster: 'default' } });
      await expectOneCopy();
    });

    test("a cluster's outage leaves the other's tenants served, provisioned, relayed and deployed to", async () => {
      await succeeded(operator.patch('/clusters/default', { status: 'open', capacity: 1 }));
      const [{ file }] = await sql(servers.east, `SELECT pg_read_file('postmaster.pid') AS file`);
      process.kill(Number.parseInt(file, 10), 'SIGQUIT');
      await eventually(async () => (await operator.get('/clusters/east')).body.health.reachable === false);
      expect((await tenant.admin.get('/users')).status).toBe(503);

      const survivor = await control.terrace.createTenant({ schema: LEDGER });
      expect(await clusterOf(survivor)).toBe('default');
      const [first, second] = clientsOf(survivor);
      const stream = await openStream(second);
      await (await keepBusy([first, second])).check();
      await stream.until('Entry.created');
      expect((await survivor.admin.post('/audit/verify')).body).toMatchObject({ ok: true });
      for (const { runtimeUrl } of runtimes) expect((await new Client(runtimeUrl).get('/readyz')).status).toBe(200);
    });
  },
);

import { Redis } from 'ioredis';
import { createDatabase, eventually, findProgram, runCli, startRedis, startTerrace } from '../../support/index.ts';
import { testConnections, type Client, type TerraceProcess } from '../../support/index.ts';

/**
 * Stops the first attempt at an operation just before a chosen step, and leaves its row as a killed worker would:
 * running, with a lease that has run out.
 */
const CRASH_POINTS = `
  CREATE TABLE public.crash_points (kind text, slug text, tenant_id uuid, step integer);
  CREATE FUNCTION public.crash() RETURNS trigger LANGUAGE plpgsql AS $$
  BEGIN
    IF NEW.status = 'queued' THEN
      OLD.available_at = now();
      RETURN OLD;
    END IF;
    IF EXISTS (SELECT FROM public.crash_points
                WHERE kind = NEW.kind AND step = (NEW.progress ->> 'done')::integer
                  AND NEW.tenant_id = coalesce(tenant_id, (SELECT id FROM terrace.tenants t WHERE t.slug = crash_points.slug)))
    THEN RETURN NULL;
    END IF;
    RETURN NEW;
  END $$;
  CREATE TRIGGER crash BEFORE UPDATE ON terrace.operations FOR EACH ROW WHEN (OLD.attempts = 1 AND NEW.attempts = 1)
  EXECUTE FUNCTION public.crash()`;

interface Operation {
  id: string;
  tenantId: string;
  status: string;
}

const redisServer = findProgram('redis-server');

let server: TerraceProcess;
let operator: Client;

const sql = <Row>(text: string, values?: unknown[]) =>
  testConnections().database(server.env.DATABASE_URL!).query<Row>({ text, values });
const create = async (slug: string, mode: string) => (await operator.post<Operation>('/tenants', { slug, mode })).body;
const outcome = async ({ id }: Operation) => (await operator.get(`/operations/${id}?wait=true`)).body;

beforeAll(async () => {
  server = await startTerrace('control-plane', {
    DATABASE_URL: await createDatabase(),
    REDIS_URL: redisServer && (await startRedis(redisServer)).url,
  });
  operator = server.terrace.operator;
  await sql(CRASH_POINTS);
});

async function crashAndRecover(mode: string, step: number, purgeStep = step): Promise<void> {
  const slug = `${mode}-${step}-${purgeStep}`;
  await sql(`INSERT INTO crash_points VALUES ('provision', $1, NULL, $2)`, [slug, step]);
  const provision = await create(slug, mode);
  expect(await outcome(provision)).toMatchObject({ attempts: 2, result: { slug, status: 'active' } });
  expect((await operator.get(`/tenants/${slug}/audit`)).status).toBe(200);
  expect((await operator.post(`/tenants/${slug}/audit/verify`)).body).toMatchObject({ ok: true });

  await sql(`INSERT INTO crash_points VALUES ('purge', NULL, $1, $2)`, [provision.tenantId, purgeStep]);
  const purge = await operator.delete<Operation>(`/tenants/${slug}?purge=true`);
  expect(await outcome(purge.body)).toMatchObject({ attempts: 2, status: 'succeeded' });
  const names = 'SELECT datname AS name FROM pg_database UNION ALL SELECT rolname FROM pg_roles';
  const id = provision.tenantId.replaceAll('-', '');
  expect(await sql(`SELECT name FROM (${names}) names WHERE strpos(name, $1) > 0`, [id])).toEqual([]);
}

test('provisioning and purging survive a crash at every step', async () => {
  await Promise.all([
    // The first schema-mode tenant also makes the shared database, and the others have fewer steps.
    crashAndRecover('schema', 2, 3).then(() => Promise.all([0, 1, 2].map((step) => crashAndRecover('schema', step)))),
    ...[0, 1, 2, 3, 4, 5].map((step) => crashAndRecover('database', step)),
  ]);
});

test('a tenant that cannot be provisioned is marked as failed, and can be cleared away', async () => {
  await sql('ALTER TABLE terrace.audit_anchors ADD CONSTRAINT refuse CHECK (false) NOT VALID');
  const failed = await operator.post('/tenants?wait=true', { slug: 'doomed', mode: 'database' });
  await sql('ALTER TABLE terrace.audit_anchors DROP CONSTRAINT refuse');
  expect(failed.body).toMatchObject({ code: 'internal_error', detail: expect.stringContaining('failed 4 times') });
  expect((await operator.get('/tenants/doomed')).body).toMatchObject({ status: 'failed' });
  expect((await operator.post('/tenants/doomed/keys', { name: 'a' })).body).toMatchObject({ code: 'invalid_state' });
  expect((await operator.delete('/tenants/doomed?purge=true&wait=true')).status).toBe(200);
  expect((await operator.post('/tenants?wait=true', { slug: 'doomed' })).status).toBe(201);
});

test("a kill and a wiped queue lose no operation, and a tenant's operations keep their order", async () => {
  const started = await testConnections()
    .database(server.env.DATABASE_URL!)
    .transaction(async (blocker) => {
      await blocker.query({ text: 'LOCK terrace.audit_anchors IN SHARE MODE' });
      const provision = await create('survivor', 'database');
      await eventually(async () => {
        const { body } = await operator.get(`/operations/${provision.id}`);
        expect(body).toMatchObject({ progress: { message: 'Activating the tenant' } });
      });
      await server.kill();
      return provision;
    });
  if (server.env.REDIS_URL) {
    const redis = new Redis(server.env.REDIS_URL);
    await redis.flushall();
    redis.disconnect();
  }
  const [purge] = await sql<Operation>(
    `INSERT INTO terrace.operations (id, kind, tenant_id, exclusive, actor, input)
     VALUES (gen_random_uuid(), 'purge', $1, true, '{"type": "operator", "id": null}', 'null') RETURNING id`,
    [started.tenantId],
  );
  server = await startTerrace('control-plane', { ...server.env, TERRACE_STATEMENT_TIMEOUT_MS: '1234' });
  expect(await outcome(started)).toMatchObject({ attempts: 2, result: { status: 'active' } });
  expect(await outcome(purge!)).toMatchObject({ attempts: 1, status: 'succeeded' });
});

test('logins follow a changed statement timeout', async () => {
  const logins = await sql('SELECT rolconfig FROM pg_roles JOIN terrace.tenants ON rolname = login');
  expect(logins).toEqual([{ rolconfig: expect.arrayContaining(['statement_timeout=1234']) }]);
});

test('a process with another secret does not start', async () => {
  const { code, stderr } = await runCli(['worker'], {
    env: { ...server.env, TERRACE_SECRET: 'not the original secret' },
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining('is not the secret that this registry is sealed with')]);
});

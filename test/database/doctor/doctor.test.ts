import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { SMTPServer } from 'smtp-server';
import { loadConfig } from '#config';
import { diagnose, migrateRegistry } from '#control-plane';
import { Host } from '#host';
import { afterFile, createDatabase, findProgram, reservePort, startRedis, superuserUrl } from '../../support/index.ts';
import { runCli, temporaryFolder, testConnections } from '../../support/index.ts';
import { startS3 } from '../../support/s3.ts';

const redisServer = findProgram('redis-server');
const PASSWORD = 'hunter2-of-the-doctor';

let installed;
let nowhere: string;

const sql = (url, text) => testConnections().database(url).query({ text });

async function migrate(given) {
  const host = new Host(loadConfig(given));
  return migrateRegistry(host).finally(() => host.close());
}

/** The findings of one check. No finding of any may show a password. */
async function found(check, changes = {}, processes = 1) {
  const findings = await diagnose({ given: { ...installed, ...changes }, processes });
  expect(JSON.stringify(findings)).not.toContain(PASSWORD);
  return findings.filter((finding) => finding.check === check);
}

const fault = (status, detail: RegExp) =>
  expect.objectContaining({ status, detail: expect.stringMatching(detail), advice: expect.stringMatching(/\w/) });
const OK = [expect.objectContaining({ status: 'ok' })];

beforeAll(async () => {
  nowhere = `127.0.0.1:${await reservePort()}`;
  installed = {
    DATABASE_URL: await createDatabase(),
    TERRACE_SECRET: `${PASSWORD} as the secret`,
    TERRACE_OPERATOR_TOKEN: `${PASSWORD} as the token`,
    TERRACE_DATA_DIR: join(temporaryFolder(), 'data'),
    TERRACE_CONTROL_PORT: '0',
    TERRACE_RUNTIME_PORT: '0',
  };
});

test('before the first start it asks for a migration, and makes neither a registry nor a data folder', async () => {
  expect(await found('registry')).toEqual([fault('warning', /no registry yet/)]);
  expect(await sql(installed.DATABASE_URL, `SELECT FROM pg_namespace WHERE nspname = 'terrace'`)).toEqual([]);
  expect(existsSync(installed.TERRACE_DATA_DIR)).toBe(false);

  expect(await migrate(installed)).toContain('Initial1797724800000');
  expect(await migrate(installed)).toEqual([]);
  const passed = (await diagnose({ given: installed }))
    .filter(({ status }) => status === 'ok')
    .map(({ check }) => check);
  expect(passed).toEqual(expect.arrayContaining(['registry', 'clusters', 'tenants', 'workers', 'backups', 'storage']));
});

test('every bad setting is a failure of its own', async () => {
  expect(await found('settings', { TERRACE_MAX_CONNECTIONS: 'many', REDIS_URL: PASSWORD })).toEqual([
    fault('failure', /^REDIS_URL: must be a URL/),
    fault('failure', /^TERRACE_MAX_CONNECTIONS: must be a whole number/),
  ]);
});

test('what does not answer is named, with the cause', async () => {
  const given = {
    ...installed,
    DATABASE_URL: `postgres://terrace:${PASSWORD}@${nowhere}/terrace`,
    REDIS_URL: `redis://:${PASSWORD}@${nowhere}`,
    TERRACE_SMTP_URL: `smtp://terrace:${PASSWORD}@${nowhere}`,
    TERRACE_RUNTIME_URL: `http://${nowhere}`,
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://${nowhere}`,
  };
  const { code, stdout } = await runCli(['doctor', '--json'], { env: given });
  const { ok, findings } = JSON.parse(stdout);
  expect({ code, ok }).toEqual({ code: 1, ok: false });
  const refused = findings.filter(({ detail }) => detail.includes('ECONNREFUSED'));
  expect(Object.fromEntries(refused.map(({ check, status }) => [check, status]))).toEqual({
    database: 'failure',
    redis: 'failure',
    mail: 'failure',
    traces: 'warning',
    servers: 'warning',
  });
  expect(findings.map(({ check }) => check)).not.toContain('registry');
  expect(JSON.stringify(findings)).not.toContain(PASSWORD);
});

test('a server that is unfit is found out', async () => {
  expect(await found('database')).toEqual([fault('warning', /can lose commits/)]);
  const wrongPassword = Object.assign(new URL(installed.DATABASE_URL), { password: PASSWORD }).href;
  expect(await found('database', { DATABASE_URL: wrongPassword })).toEqual([fault('failure', /authentication/)]);
  const DATABASE_URL = await createDatabase();
  await sql(superuserUrl(), `ALTER ROLE ${new URL(DATABASE_URL).username} NOCREATEDB`);
  expect(await found('database', { DATABASE_URL })).toEqual([fault('failure', /lacks CREATEDB/)]);
});

test("connections outside the budget count against PostgreSQL's 397", async () => {
  expect(await found('connections', {}, 7)).toEqual(OK);
  expect(await found('connections', {}, 8)).toEqual([fault('warning', /up to 54 .* enough for 7 and not for 8/)]);
});

test('the wrong secret, and a registry of a newer release, are failures', async () => {
  const TERRACE_SECRET = 'not the secret of this registry';
  expect(await found('registry', { TERRACE_SECRET })).toEqual([fault('failure', /not the secret/)]);
  expect(await found('rotation', { TERRACE_SECRET, TERRACE_FALLBACK_SECRET: installed.TERRACE_SECRET })).toEqual([
    fault('warning', /still need it/),
  ]);
  await sql(installed.DATABASE_URL, `INSERT INTO terrace.migrations (timestamp, name) VALUES (1, 'Future')`);
  expect(await found('registry')).toEqual([fault('failure', /newer Terrace .*Future/)]);
  await sql(installed.DATABASE_URL, `DELETE FROM terrace.migrations WHERE name = 'Future'`);
});

test('work that no worker takes, and clusters with no room, are warnings', async () => {
  await sql(
    installed.DATABASE_URL,
    `INSERT INTO terrace.operations (id, kind, exclusive, actor, available_at)
     VALUES (gen_random_uuid(), 'provision', false, '{}', now() - interval '1 hour');
     UPDATE terrace.clusters SET status = 'closed'`,
  );
  expect(await found('workers')).toEqual([fault('warning', /An operation has waited 3\d{3} seconds/)]);
  expect(await found('clusters')).toEqual([fault('warning', /No open cluster/)]);
});

(redisServer ? test : test.skip)('a Redis that evicts is a warning', async () => {
  const { url: REDIS_URL } = await startRedis(redisServer);
  expect(await found('redis', { REDIS_URL })).toEqual(OK);
  const client = new Redis(REDIS_URL);
  await client.config('SET', 'maxmemory-policy', 'allkeys-lru').finally(() => client.quit());
  expect(await found('redis', { REDIS_URL })).toEqual([fault('warning', /may evict/)]);
});

test('storage is tried, in a bucket and on disk', async () => {
  const s3 = await startS3();
  expect(await found('storage', s3)).toEqual(OK);
  expect(await found('storage', { ...s3, TERRACE_S3_SECRET_ACCESS_KEY: PASSWORD })).toEqual([
    fault('failure', /cannot be used/),
  ]);
  const TERRACE_DATA_DIR = join(temporaryFolder(), 'a-file');
  writeFileSync(TERRACE_DATA_DIR, '');
  expect(await found('storage', { TERRACE_DATA_DIR })).toEqual([fault('failure', /cannot be written/)]);
});

test('the mail server is signed in to', async () => {
  const smtp = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    onAuth: ({ password }, _session, done) => done(password === 'right' ? null : new Error('Wrong'), { user: 'ada' }),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => new Promise((resolve) => smtp.close(resolve)));
  const as = (password) => ({
    TERRACE_SMTP_URL: `smtp://ada:${password}@127.0.0.1:${smtp.server.address().port}`,
    TERRACE_MAIL_FROM: 'no-reply@example.com',
  });
  expect(await found('mail', as('right'))).toEqual(OK);
  expect(await found('mail', as(PASSWORD))).toEqual([fault('failure', /Invalid login/)]);
});

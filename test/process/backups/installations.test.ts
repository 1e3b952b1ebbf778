import { readdirSync } from 'node:fs';
import { Webhook } from 'standardwebhooks';
import { withDatabase } from '#postgres';
import { enableTotp, freshCode, login, me, outcome, PASSWORD } from '../../api/auth/auth.fixture.ts';
import {
  backUp,
  contentsOf,
  download,
  fillShop,
  FIRST,
  restore,
  restoreAsNew,
  upload,
} from '../../api/backups/backups.fixture.ts';
import { startReceiver } from '../../api/events/events.fixture.ts';
import {
  Client,
  createDatabase,
  eventually,
  reservePort,
  runCli,
  startS3,
  startTerrace,
  succeeded,
  testConnections,
} from '../../support/index.ts';
import { findSystemPostgres, startSystemPostgres } from '../platform/servers.fixture.ts';

// One story, because each start takes seconds. A tenant goes from `home`, on the newest PostgreSQL and a disk, to
// `abroad`, on the oldest and S3, and back. Then `abroad` changes its secret.

const [OLD, NEW] = ['the secret that it starts with', 'the secret that it changes to'];
const initdb = findSystemPostgres();
const abroadUrl = await createDatabase(initdb && (await startSystemPostgres(initdb)));
const registry = testConnections().database(abroadUrl);
const odd = ['timezone = "Asia/Kathmandu"', 'extra_float_digits = -3', 'bytea_output = escape', 'xmloption = document'];
await registry.query({ text: odd.map((setting) => `ALTER ROLE CURRENT_USER SET ${setting}`).join(';') });

const s3 = await startS3();
const ports = { TERRACE_CONTROL_PORT: String(await reservePort()), TERRACE_RUNTIME_PORT: String(await reservePort()) };
const startAbroad = (secret: string, fallback?: string, part = 'up') =>
  startTerrace(part, {
    ...s3,
    ...(part === 'up' && ports),
    DATABASE_URL: abroadUrl,
    TERRACE_SECRET: secret,
    TERRACE_FALLBACK_SECRET: fallback,
  });
const [home, abroad] = await Promise.all([
  createDatabase().then((DATABASE_URL) => startTerrace('up', { DATABASE_URL })),
  startAbroad(OLD, NEW),
]);

const original = await home.terrace.createTenant({ schema: FIRST });
await fillShop(original);
const [user, guarded] = [await original.user(), await original.user()];
const { secret: totpSecret } = await enableTotp(guarded);
const receiver = await startReceiver();
const hook = await succeeded(original.admin.post('/webhooks', { url: receiver.url, events: ['Order.created'] }));
const contents = await contentsOf(original);
const holder = await abroad.terrace.createTenant({ schema: FIRST });

/** The tenant as one process of `abroad` serves it, with the service key that it had at home. */
const shopOn = ({ terrace, runtimeUrl }) => ({
  admin: new Client(`${terrace.operator.url}/tenants/shop`, terrace.operatorToken),
  service: new Client(`${runtimeUrl}/t/shop`, original.key),
  anonymous: new Client(`${runtimeUrl}/t/shop`),
});

async function databaseOfShop() {
  const [{ name }] = await registry.query({
    text: `SELECT database_name AS name FROM terrace.tenants WHERE slug = 'shop'`,
  });
  return testConnections().database(withDatabase(abroadUrl, { database: name }));
}

/** Whatever looks like a sealed value, in any table of the registry and of the tenant's database. */
async function sealedValues() {
  const found: string[] = [];
  for (const database of [registry, await databaseOfShop()]) {
    const tables = await database.query({
      text: `SELECT format('%I.%I', schemaname, tablename) AS name FROM pg_tables WHERE schemaname ~ '^(terrace|terrace_events|t_.*)$'`,
    });
    const text = tables
      .map(({ name }) => `SELECT (regexp_matches(whole::text, 'v1\\.[\\w-]{38,}', 'g'))[1] AS value FROM ${name} whole`)
      .join(' UNION ALL ');
    found.push(...(await database.query({ text })).map(({ value }) => value));
  }
  return found;
}

/** Runs `work` while holding a row, and gives it a way to wait until a statement is stuck behind that. */
function holding(database, row: string, work) {
  return database.transaction(async (transaction) => {
    const [{ pid }] = await transaction.query({ text: `SELECT pg_backend_pid() AS pid FROM ${row} FOR NO KEY UPDATE` });
    const text = `SELECT pid FROM pg_stat_activity WHERE ${pid} = ANY (pg_blocking_pids(pid)) AND query ~ $1`;
    return work((statement: string) =>
      eventually(async () => (await database.query({ text, values: [statement] }))[0]?.pid ?? false),
    );
  });
}

let backup;
let changed;
let stale;
let sealedBefore: string[];

const finished = ({ id }, expected) =>
  eventually(async () => {
    const { body } = await changed.terrace.operator.get(`/operations/${id}`);
    return body.finishedAt !== null && body;
  }).then((body) => expect(body).toMatchObject({ status: 'succeeded', ...expected }));

test('a tenant arrives whole in another installation, and with its id keeps its keys', async () => {
  const archive = await download(original.admin, (await backUp(original.admin)).id);
  expect((await upload(holder.admin, { bytes: archive.bytes })).body.detail).toMatch('Send its key');
  const { id } = await succeeded(upload(holder.admin, archive));
  await succeeded(restore(holder.admin, id, { slug: 'shop', mode: 'database', keepId: true }));
  const shop = shopOn(abroad);
  expect(await contentsOf(shop)).toEqual(contents);
  expect((await shop.admin.post('/audit/verify')).body.ok).toBe(true);
  expect(await me(shop, user.token)).toBe('401 invalid_token');
  expect(await outcome(restore(holder.admin, id, { slug: 'again', keepId: true }))).toBe('409 already_exists');
});

test('and comes back, from S3', async () => {
  backup = await backUp(shopOn(abroad).admin);
  const { id } = await succeeded(upload(original.admin, await download(shopOn(abroad).admin, backup.id)));
  expect(await contentsOf(await restoreAsNew(original.admin, id))).toEqual(contents);
  expect(readdirSync(abroad.terrace.dataDir)).not.toContain('objects');
  await home.stop();
});

test('processes on either side of a change of secret accept the tokens and cursors of the other', async () => {
  const runtime = await startAbroad(NEW, OLD, 'runtime');
  const [before, after] = [abroad, runtime].map(shopOn);
  for (const [one, other] of [
    [before, after],
    [after, before],
  ]) {
    const { accessToken, refreshToken } = await succeeded(login(one, user.email));
    const { nextCursor } = await succeeded(one.service.get('/api/order?limit=1'));
    expect(await me(other, accessToken)).toBe('200');
    expect(await outcome(other.anonymous.post('/auth/refresh', { refreshToken }))).toBe('200');
    expect(await outcome(other.service.get(`/api/order?limit=1&cursor=${nextCursor}`))).toBe('200');
  }
  await runtime.stop();

  stale = await succeeded(login(before, user.email));
  await succeeded(abroad.terrace.operator.post('/clusters', { name: 'second', url: abroadUrl }));
  const account = await abroad.terrace.signUp();
  await registry.query({ text: 'UPDATE terrace._terrace_users SET email_verified = true' });
  await enableTotp(account, '/account');
  await succeeded(before.admin.post(`/webhooks/${hook.id}/rotate`, {}));
});

test('a restore that is killed at its last step has changed nothing, and the next worker finishes it', async () => {
  await succeeded(holder.admin.post('/webhooks', { url: receiver.url, events: ['Order.created'] }));
  const [{ id }] = (await succeeded(holder.admin.get('/backups'))).items;
  const operation = await holding(
    testConnections().database(holder.databaseUrl),
    'terrace_events.webhooks',
    async (blocked) => {
      const started = await succeeded(holder.admin.post(`/backups/${id}/restore`, { overwrite: true }));
      await blocked('DELETE FROM');
      expect(await outcome(holder.admin.delete(`/backups/${id}`))).toBe('409 operation_in_progress');
      await abroad.kill();
      return started;
    },
  );
  expect(await holder.sql(`SELECT version FROM ${holder.namespace}._terrace_state`)).toEqual([{ version: 1 }]);

  sealedBefore = await sealedValues();
  await registry.query({ text: 'UPDATE terrace.operations SET available_at = now() WHERE finished_at IS NULL' });
  changed = await startAbroad(NEW, OLD);
  await finished(operation, { attempts: 2 });
  expect(await contentsOf(holder)).toEqual(contents);
  expect((await holder.admin.get('/backups?kind=before_restore')).body.items).toMatchObject([
    { status: 'ready', contents: { version: 1 } },
  ]);
});

test('the former secret is needed until resealing has ended, which takes up where it was interrupted', async () => {
  const withoutFallback = { ...changed.env, TERRACE_FALLBACK_SECRET: undefined };
  expect((await runCli(['migrate'], { env: withoutFallback })).stderr).toMatch('must be in TERRACE_FALLBACK_SECRET');

  const { operator } = changed.terrace;
  const stillSealed = async () => (await sealedValues()).filter((value) => sealedBefore.includes(value));
  // Verifying seals what is left of the audit logs, so that no anchor is rewritten meanwhile.
  for (const { admin } of [shopOn(changed), holder]) await succeeded(admin.post('/audit/verify'));
  const waiting = (await stillSealed()).length;
  const operation = await holding(
    registry,
    '(SELECT FROM terrace.tenants ORDER BY id DESC LIMIT 1) last',
    async (blocked) => {
      const started = await succeeded(operator.post('/reseal'));
      await registry.query({ text: 'SELECT pg_terminate_backend($1)', values: [await blocked('SET password')] });
      expect((await operator.get('/reseal')).body).toEqual({ hasFallback: true, needsFallback: true });
      return started;
    },
  );
  // The installation's check is not counted.
  await finished(operation, { attempts: 2, result: { resealed: waiting - 1, unreadable: 0 } });
  expect(await stillSealed()).toEqual([]);
  const env = { TERRACE_URL: changed.controlUrl, TERRACE_TOKEN: operator.token };
  expect((await runCli(['reseal'], { env })).stdout).toBe('Resealed 0 values.\n');
});

test('without the former secret everything works, but the tokens that were not renewed in time', async () => {
  const renewed = await succeeded(
    shopOn(changed).anonymous.post('/auth/refresh', { refreshToken: stale.refreshToken }),
  );
  await changed.stop();
  const shop = shopOn(await startAbroad(NEW));
  expect([await me(shop, renewed.accessToken), await me(shop, stale.accessToken)]).toEqual([
    '200',
    '401 invalid_token',
  ]);
  expect(await outcome(login(shop, guarded.email))).toBe('401 totp_required');
  expect(await outcome(login(shop, guarded.email, PASSWORD, freshCode(totpSecret)))).toBe('200');
  expect((await shop.admin.post('/audit/verify')).body.ok).toBe(true);
  expect((await shop.admin.post(`/backups/${backup.id}/verify?wait=true`)).body.audit.ok).toBe(true);
  expect((await shop.service.post('/rpc/reveal', {})).body).toEqual({ result: 'sk_example' });
  await succeeded(shop.service.post('/api/order', { code: 'last', total: 1 }));
  const [request] = await receiver.next(1);
  expect(new Webhook(hook.secret).verify(request.text, request.headers)).toMatchObject({ data: { code: 'last' } });
});

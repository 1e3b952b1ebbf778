import type { AddressInfo } from 'node:net';
import { simpleParser, type ParsedMail } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { newEmail, outcome, PASSWORD } from '../../api/auth/auth.fixture.ts';
import {
  afterFile,
  Client,
  createDatabase,
  eventually,
  reservePort,
  startTerrace,
  succeeded,
} from '../../support/index.ts';
import type { TerraceProcess, TestTenant } from '../../support/index.ts';

const delivered: { recipients: string[]; mail: ParsedMail }[] = [];
const deferred = new Set<string>();
let up: TerraceProcess;
let tenant: TestTenant;
/** The same tenant, on a runtime in another process. */
let second: Client;

async function startSmtp() {
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      password === 'smtp-secret' ? done(null, { user: username }) : done(new Error('Wrong password')),
    onRcptTo({ address }, _session, done) {
      if (!address.startsWith('greylisted') || deferred.has(address)) return done();
      deferred.add(address);
      return done(Object.assign(new Error('Try again later'), { responseCode: 451 }));
    },
    onData(stream, { envelope }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      simpleParser(stream, (error: Error | null, mail: ParsedMail) => {
        delivered.push({ recipients, mail });
        done(error);
      });
    },
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  afterFile(() => new Promise<void>((resolve) => server.close(resolve)));
  return `smtp://terrace:smtp-secret@127.0.0.1:${(server.server.address() as AddressInfo).port}`;
}

beforeAll(async () => {
  const env = { DATABASE_URL: await createDatabase(), TERRACE_SMTP_URL: await startSmtp(), TERRACE_SIGNUP: 'false' };
  up = await startTerrace('up', env);
  tenant = await up.terrace.createTenant({ mode: 'database' });
  const runtime = await startTerrace('runtime', { ...up.env, TERRACE_RUNTIME_PORT: String(await reservePort()) });
  second = new Client(`${runtime.runtimeUrl}/t/${tenant.slug}`);
});

test('failed logins count across runtimes', async () => {
  await succeeded(tenant.admin.patch('/settings', { auth: { rateLimits: { failedLogins: { max: 2 } } } }));
  const { email } = await tenant.user();
  const login = (runtime: Client, password: string) => outcome(runtime.post('/auth/login', { email, password }));
  await Promise.all([login(tenant.anonymous, 'guess'), login(second, 'guess')]);
  expect([await login(tenant.anonymous, PASSWORD), await login(second, PASSWORD)]).toEqual(
    Array(2).fill('429 rate_limited'),
  );
});

test('with signup closed, the operator still adds accounts', async () => {
  const { operator } = up.terrace;
  const credentials = { email: newEmail(), password: PASSWORD };
  expect(await outcome(operator.as(undefined).post('/signup', credentials))).toBe('403 feature_disabled');
  await succeeded(operator.post('/accounts', credentials));
  expect(await outcome(operator.as(undefined).post('/login', credentials))).toBe('200');
});

test('mail from a runtime reaches SMTP through the worker, and its token is never logged', async () => {
  const { email } = await tenant.user({ email: "o'brien+shop@example.com" });
  await succeeded(second.post('/auth/password/forgot', { email }));
  await eventually(() => delivered.length > 0);
  expect(delivered).toMatchObject([{ recipients: [email], mail: { subject: `${tenant.slug}: Reset your password` } }]);
  const [token] = /tot_[\w-]+/.exec(delivered[0]!.mail.text!)!;
  expect(await outcome(second.post('/auth/password/reset', { token, password: 'a brand new one' }))).toBe('204');
  for (const secret of [token, 'smtp-secret']) expect(up.output).not.toContain(secret);
});

test('mail that SMTP turns away is sent again', async () => {
  const { email } = await tenant.user({ email: 'greylisted@example.com' });
  await succeeded(second.post('/auth/password/forgot', { email }));
  await eventually(() => delivered.some(({ recipients }) => recipients.includes(email)));
  expect([...deferred]).toEqual([email]);
});

test("the accounts' signing key rotates, and with revoke only a refresh gets back in", async () => {
  const { operator } = up.terrace;
  const credentials = { email: newEmail(), password: PASSWORD };
  await succeeded(operator.post('/accounts', credentials));
  const signIn = (path: string, body: object) =>
    succeeded(operator.post<{ token: string; refreshToken: string }>(path, body));
  const { token, refreshToken } = await signIn('/login', credentials);
  expect((await operator.post('/signing-keys/rotate')).body).toMatchObject({ items: [{}, { id: 'initial' }] });
  expect(await outcome(operator.as(token).get('/account/sessions'))).toBe('200');
  await succeeded(operator.post('/signing-keys/rotate', { revoke: true }));
  expect(await outcome(operator.as(token).get('/account'))).toBe('401 invalid_token');
  expect(await outcome(operator.as((await signIn('/refresh', { refreshToken })).token).get('/account'))).toBe('200');
});

test("mail stops at the tenant's quota, which it cannot raise without end", async () => {
  const quota = (mailsPerTenant: object) =>
    other.admin.patch('/settings', { auth: { rateLimits: { mailsPerTenant } } });
  const other = await up.terrace.createTenant();
  for (const wider of [{ max: 10_001 }, { windowSeconds: 1 }])
    expect(await outcome(quota(wider))).toBe('422 validation_failed');
  await succeeded(quota({ max: 1 }));
  const { email } = await other.user();
  for (let times = 0; times < 2; times++)
    expect(await outcome(other.anonymous.post('/auth/password/forgot', { email }))).toBe('202');
  const mails = () => delivered.filter(({ recipients }) => recipients.includes(email));
  await eventually(() => up.output.includes('mailsPerTenant is exceeded') && mails().length > 0);
  expect(mails()).toHaveLength(1);
});

test('every kind of revocation reaches the warm cache of another runtime', async () => {
  const schema =
    'role reader {}\nmodel Note {\n  id Int @id\n  @@allow("read", hasRole("reader") || hasGrant("reader", id))\n}';
  const { slug, admin, service, ...shop } = await up.terrace.createTenant({ schema });
  await succeeded(service.post('/api/note', { id: 1 }));
  const reader = () => shop.user({ roles: ['reader'] });
  const [leaver, disabled, demoted, rotated, granted] = await Promise.all([
    reader(),
    reader(),
    reader(),
    reader(),
    shop.user(),
  ]);
  const apiKey = await succeeded(rotated.post('/auth/keys', { name: 'key', scopes: ['*'] }));
  const serviceKey = await succeeded(admin.post('/keys', { name: 'key' }));
  const grant = await succeeded(admin.post('/grants', { userId: granted.id, role: 'reader', scope: '1' }));

  for (const [token, revoke, refusal] of [
    [leaver.token, () => leaver.post('/auth/logout', {}), 401],
    [disabled.token, () => admin.patch(`/users/${disabled.id}`, { disabled: true }), 401],
    [demoted.token, () => admin.patch(`/users/${demoted.id}`, { roles: [] }), 404],
    [granted.token, () => admin.delete(`/grants/${grant.id}`), 404],
    [apiKey.key, () => rotated.delete(`/auth/keys/${apiKey.id}`), 401],
    [serviceKey.key, () => admin.delete(`/keys/${serviceKey.id}`), 401],
    [rotated.token, () => admin.post('/signing-keys/rotate', { revoke: true }), 401],
  ] as const) {
    const client = new Client(second.url.replace(tenant.slug, slug), token);
    expect((await client.get('/api/note/1')).status).toBe(200);
    await succeeded(revoke());
    await eventually(async () => expect((await client.get('/api/note/1')).status).toBe(refusal));
  }
});

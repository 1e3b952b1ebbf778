import { hash as bcrypt } from '@node-rs/bcrypt';
import { createTenant, succeeded, type TestTenant } from '../../support/index.ts';
import { login, me, newEmail, nextMail, outcome, PASSWORD, register, tenantWith } from './auth.fixture.ts';

let tenant: TestTenant;
beforeAll(async () => {
  tenant = await createTenant();
});

async function storedHash(id: string) {
  const text = `SELECT password_hash AS hash FROM "${tenant.namespace}"._terrace_users WHERE id = $1`;
  return (await tenant.sql<{ hash: string }>(text, [id]))[0]!.hash;
}

test('registering signs in a user whose address is not verified, and stores only an Argon2id hash', async () => {
  const email = newEmail();
  const { accessToken, user } = await register(tenant, ` ${email.toUpperCase()} `);
  const shown = await tenant.anonymous.as(accessToken).get('/auth/me');
  expect(shown.body).toMatchObject({ id: user.id, email, emailVerified: false, roles: [], claims: {} });
  expect(shown.headers['cache-control']).toBe('no-store');
  expect(await storedHash(user.id)).toMatch(/^\$argon2id\$/);
  expect((await login(tenant, email)).body.user.id).toBe(user.id);
});

test('of several registrations of one address at once, one succeeds', async () => {
  const body = { email: newEmail(), password: PASSWORD };
  const outcomes = await Promise.all([1, 2, 3].map(() => outcome(tenant.anonymous.post('/auth/register', body))));
  expect(outcomes.sort()).toEqual(['201', '409 already_exists', '409 already_exists']);
});

test.each([
  ['roles', { roles: ['admin'] }],
  ['claims', { claims: { orgId: 1 } }],
  ['password', { password: 'short' }],
  ['password', { password: 'x'.repeat(1025) }],
  ['password', { password: 'long enough \ud800' }],
  ['password', { password: undefined }],
  ['email', { email: 'a@example.com\r\nBcc: b@example.com' }],
  ['email', { email: 'a\0@example.com' }],
  ['email', { email: '\u212Aim@example.com' }],
  ['email', { email: { toString: 1 } }],
])('a registration with bad %s is a 422 that names it', async (field, changes) => {
  const response = await tenant.anonymous.post('/auth/register', { email: newEmail(), password: PASSWORD, ...changes });
  expect(response.body).toMatchObject({ status: 422, errors: [{ field }] });
});

test.each([
  ['{"password": "hunter2', '400 malformed_body'],
  ['null', '422 validation_failed'],
  ['['.repeat(30_000) + ']'.repeat(30_000), '400 limit_exceeded'],
  [' '.repeat(70_000), '413 too_large'],
])('unusable body %# is refused without being quoted', async (body, expected) => {
  const response = await tenant.anonymous.post('/auth/login', body);
  expect(await outcome(response)).toBe(expected);
  expect(response.text).not.toContain('hunter2');
});

test('a wrong password, an unknown address and a user with no password get the same answer', async () => {
  const [known, passwordless] = [await tenant.user(), newEmail()];
  await succeeded(tenant.admin.post('/users', { email: passwordless }));
  const answers = await Promise.all([known.email, passwordless, newEmail()].map((email) => login(tenant, email, '')));
  const [first, ...others] = answers.map(({ body }) => ({ ...body, requestId: '' }));
  expect(first).toMatchObject({ status: 401, code: 'invalid_credentials' });
  expect(others).toEqual([first, first]);
});

test('a password matches however its accents were encoded', async () => {
  const email = newEmail();
  await succeeded(tenant.anonymous.post('/auth/register', { email, password: 'caf\u00e9 au lait' }));
  expect(await outcome(login(tenant, email, 'cafe\u0301 au lait'))).toBe('200');
});

test('an imported bcrypt hash works, and the first good logins replace it', async () => {
  const imported = { id: 'auth0|42', email: newEmail(), passwordHash: await bcrypt('old', 4) };
  await succeeded(tenant.admin.post('/users', imported));
  expect(await outcome(login(tenant, imported.email, 'wrong'))).toBe('401 invalid_credentials');
  expect(await storedHash(imported.id)).toBe(imported.passwordHash);
  expect(await Promise.all([1, 2].map(() => outcome(login(tenant, imported.email, 'old'))))).toEqual(['200', '200']);
  expect(await storedHash(imported.id)).toMatch(/^\$argon2id\$/);
  expect((await login(tenant, imported.email, 'old')).body.user.id).toBe(imported.id);
});

test('changing a password needs the old one, ends the other sessions and tells the user', async () => {
  const user = await tenant.user();
  const other = (await login(tenant, user.email)).body;
  const change = (currentPassword?: string) =>
    outcome(user.post('/auth/password/change', { currentPassword, password: 'a brand new one' }));
  expect(await change()).toBe('422 validation_failed');
  expect(await change('wrong')).toBe('401 invalid_credentials');
  expect(await change(PASSWORD)).toBe('204');
  expect([await me(tenant, user.token), await me(tenant, other.accessToken)]).toEqual(['200', '401 invalid_token']);
  expect(await outcome(login(tenant, user.email, 'a brand new one'))).toBe('200');
  await nextMail(user.email, 'Your password was changed');
});

test('closed registration leaves login and admins working', async () => {
  const closed = await tenantWith({ registration: false });
  const body = { email: newEmail(), password: PASSWORD };
  expect(await outcome(closed.anonymous.post('/auth/register', body))).toBe('403 feature_disabled');
  const user = await closed.user();
  await succeeded(closed.admin.patch('/settings', { auth: { password: false } }));
  expect(await outcome(login(closed, user.email))).toBe('403 feature_disabled');
});

describe('rate limits', () => {
  let limited: TestTenant;
  beforeAll(async () => {
    const max = { max: 3 };
    limited = await tenantWith({ rateLimits: { failedLogins: max, registrationsPerAddress: max, mailsPerEmail: max } });
  });

  test('good logins never count, however many run at once', async () => {
    const { email } = await limited.user();
    expect(new Set(await Promise.all(Array.from({ length: 12 }, () => outcome(login(limited, email)))))).toEqual(
      new Set(['200']),
    );
  });

  test('parallel guesses get no more answers than the limit, and then the right password gets none', async () => {
    const { email } = await limited.user();
    const outcomes = await Promise.all(Array.from({ length: 8 }, () => outcome(login(limited, email, 'guess'))));
    expect(outcomes.sort()).toEqual([
      ...Array(3).fill('401 invalid_credentials'),
      ...Array(5).fill('429 rate_limited'),
    ]);
    const refused = await login(limited, email);
    expect(refused.body).toMatchObject({ status: 429, limit: { name: 'failedLogins', max: 3 } });
    expect(Number(refused.headers['retry-after'])).toBeGreaterThan(0);

    await tenant.user({ email });
    await limited.sql(`UPDATE "${limited.namespace}"._terrace_attempts SET expires_at = now()`);
    expect(await outcome(login(limited, email))).toBe('200');
  });

  test('a reset lets a locked-out user back in', async () => {
    const { email } = await limited.user();
    await Promise.all([1, 2, 3].map(() => login(limited, email, 'guess')));
    expect(await outcome(login(limited, email))).toBe('429 rate_limited');
    await succeeded(limited.anonymous.post('/auth/password/forgot', { email }));
    const { token } = await nextMail(email, 'Reset');
    await succeeded(limited.anonymous.post('/auth/password/reset', { token, password: PASSWORD }));
    expect(await outcome(login(limited, email))).toBe('200');
  });

  test.each([
    ['/auth/register', () => ({ email: newEmail(), password: PASSWORD })],
    ['/auth/password/forgot', () => ({ email: 'nobody@example.com' })],
  ])('%s is limited, whatever X-Forwarded-For claims', async (path, body) => {
    const send = (n: number) => limited.anonymous.post(path, body(), { 'x-forwarded-for': `198.51.100.${n}` });
    const responses = await Promise.all([1, 2, 3, 4, 5].map(send));
    expect(responses.filter(({ status }) => status === 429)).toHaveLength(2);
  });
});

import { succeeded, type TestTenant } from '../../support/index.ts';
import {
  APP,
  login,
  mailsTo,
  me,
  newEmail,
  nextMail,
  outcome,
  PASSWORD,
  register,
  tenantWith,
  type Session,
} from './auth.fixture.ts';

let tenant: TestTenant;
beforeAll(async () => {
  tenant = await tenantWith({ magicLink: true, redirectUrls: [APP] });
});

const SUBJECT_OF = {
  '/auth/password/forgot': 'Reset your password',
  '/auth/magic-link': 'Your sign-in link',
  '/auth/email/send-verification': 'Verify your e-mail address',
};

async function mailedToken(path: keyof typeof SUBJECT_OF, email: string) {
  await succeeded(tenant.anonymous.post(path, { email }));
  return (await nextMail(email, SUBJECT_OF[path])).token;
}

const reset = (token: string, password = 'a brand new one') =>
  outcome(tenant.anonymous.post('/auth/password/reset', { token, password }));
const useLink = (token: string) => tenant.anonymous.post<Session>('/auth/magic-link/verify', { token });

describe('password reset', () => {
  test('answers the same for any address, and mails only a known one', async () => {
    const [unknown, { email }] = [newEmail(), await tenant.user()];
    const first = await tenant.anonymous.post('/auth/password/forgot', { email: unknown });
    const second = await tenant.anonymous.post(
      '/auth/password/forgot',
      { email, redirectTo: `${APP}?next=1` },
      { 'x-forwarded-host': 'evil.example' },
    );
    expect([first.status, first.text]).toEqual([202, second.text]);
    expect((await nextMail(email, 'Reset your password')).text).toContain(
      `\n${APP}?next=1#type=reset-password&token=tot_`,
    );
    expect(await mailsTo(unknown)).toEqual([]);
  });

  test('works once, and ends every session, key and other link', async () => {
    const user = await tenant.user();
    const { key } = await succeeded(user.post<{ key: string }>('/auth/keys', { name: 'k', scopes: ['*'] }));
    const link = await mailedToken('/auth/magic-link', user.email);
    const token = await mailedToken('/auth/password/forgot', user.email);
    expect(await reset(token, 'short')).toBe('422 validation_failed');
    expect((await Promise.all([reset(token), reset(token)])).sort()).toEqual(['204', '401 invalid_token']);
    expect([await me(tenant, user.token), await me(tenant, key), await outcome(useLink(link))]).toEqual(
      Array(3).fill('401 invalid_token'),
    );
    expect(await outcome(login(tenant, user.email))).toBe('401 invalid_credentials');
    expect(await outcome(login(tenant, user.email, 'a brand new one'))).toBe('200');
  });

  test('refuses a token of another kind, an expired one, and one sent to a former address', async () => {
    const user = await tenant.user();
    expect(await reset(await mailedToken('/auth/magic-link', user.email))).toBe('401 invalid_token');
    const expired = await mailedToken('/auth/password/forgot', user.email);
    await tenant.sql(`UPDATE "${tenant.namespace}"._terrace_credentials SET expires_at = now() WHERE user_id = $1`, [
      user.id,
    ]);
    expect(await reset(expired)).toBe('401 invalid_token');
    const former = await mailedToken('/auth/password/forgot', user.email);
    await succeeded(tenant.admin.patch(`/users/${user.id}`, { email: newEmail() }));
    expect(await reset(former)).toBe('401 invalid_token');
  });
});

test.each([
  'https://evil.example/auth',
  'https://app.example.com.evil.example/auth',
  'https://app.example.com@evil.example/auth',
  'http://app.example.com/auth',
  `${APP}/../uploads`,
  `${APP}x`,
  '//evil.example',
])('no link leads to %s', async (redirectTo) => {
  const { body } = await tenant.anonymous.post('/auth/magic-link', { email: newEmail(), redirectTo });
  expect(body).toMatchObject({ status: 422, errors: [{ field: 'redirectTo' }] });
});

describe('a magic link', () => {
  test('adds a verified user when it is used, and works once', async () => {
    const email = newEmail();
    const token = await mailedToken('/auth/magic-link', email);
    expect((await tenant.admin.get(`/users?search=${email}`)).body).toMatchObject({ items: [] });
    expect((await useLink(token)).body.user).toMatchObject({ email, emailVerified: true, hasPassword: false });
    expect(await outcome(useLink(token))).toBe('401 invalid_token');
  });

  test("leaves a verified user's password and sessions alone", async () => {
    const user = await tenant.user();
    const { body } = await useLink(await mailedToken('/auth/magic-link', user.email));
    expect(body.user).toMatchObject({ id: user.id, hasPassword: true });
    expect(await me(tenant, user.token)).toBe('200');
  });

  test('lets its user set a first password only soon after signing in', async () => {
    const { accessToken, user } = (await useLink(await mailedToken('/auth/magic-link', newEmail()))).body;
    const signedInAt = (time: string) =>
      tenant.sql(`UPDATE "${tenant.namespace}"._terrace_sessions SET created_at = ${time} WHERE user_id = $1`, [
        user.id,
      ]);
    const set = () => outcome(tenant.anonymous.as(accessToken).post('/auth/password/change', { password: PASSWORD }));
    await signedInAt(`now() - interval '11 minutes'`);
    expect(await set()).toBe('403 forbidden');
    await signedInAt('now()');
    expect(await set()).toBe('204');
  });
});

test.each(['/auth/magic-link', '/auth/password/forgot'] as const)(
  "someone who registered another's address keeps nothing once its owner comes by %s",
  async (path) => {
    const [email, ownEmail] = [newEmail(), newEmail()];
    const squatter = tenant.anonymous.as((await register(tenant, email)).accessToken);
    const { key } = await succeeded(squatter.post<{ key: string }>('/auth/keys', { name: 'k', scopes: ['*'] }));
    await succeeded(squatter.post('/auth/email/change', { email: ownEmail, currentPassword: PASSWORD }));
    const pendingChange = { token: (await nextMail(ownEmail, 'Verify')).token, password: PASSWORD };
    expect(await outcome(squatter.post('/auth/totp', { currentPassword: PASSWORD }))).toBe('403 email_unverified');

    const token = await mailedToken(path, email);
    expect(await (path === '/auth/magic-link' ? outcome(useLink(token)) : reset(token))).toMatch(/^20/);

    expect([await me(tenant, squatter.token), await me(tenant, key)]).toEqual(Array(2).fill('401 invalid_token'));
    expect(await outcome(login(tenant, email))).toBe('401 invalid_credentials');
    expect(await outcome(tenant.anonymous.post('/auth/email/verify', pendingChange))).toBe('401 invalid_token');
  },
);

describe('verifying an address', () => {
  test("takes the link together with that user's session", async () => {
    const email = newEmail();
    const { accessToken } = await register(tenant, email);
    const token = await mailedToken('/auth/email/send-verification', email);
    for (const client of [tenant.anonymous, await tenant.user()])
      expect(await outcome(client.post('/auth/email/verify', { token }))).toBe('401 unauthenticated');
    const verified = await tenant.anonymous.as(accessToken).post('/auth/email/verify', { token });
    expect(verified.body).toMatchObject({ email, emailVerified: true, hasPassword: true });
  });

  test('is how an address changes, and the old one is told', async () => {
    const [user, taken, email] = [await tenant.user(), await tenant.user(), newEmail()];
    for (const target of [taken.email, email])
      expect(await outcome(user.post('/auth/email/change', { email: target, currentPassword: PASSWORD }))).toBe('202');
    const { token } = await nextMail(email, 'Verify');
    expect(await mailsTo(taken.email)).toEqual([]);
    expect((await user.get('/auth/me')).body).toMatchObject({ email: user.email });
    expect((await user.post('/auth/email/verify', { token })).body).toMatchObject({ email, emailVerified: true });
    await nextMail(user.email, 'Your e-mail address was changed');
  });

  test('where it is required, registration does not tell whether an address is known', async () => {
    const strict = await tenantWith({ requireVerifiedEmail: true });
    const [known, email] = [await strict.user(), newEmail()];
    for (const address of [known.email, email]) {
      const { status, body } = await strict.anonymous.post('/auth/register', {
        email: address,
        password: 'my own password',
      });
      expect([status, body]).toEqual([202, { status: 'accepted' }]);
    }
    expect((await nextMail(known.email, 'Reset your password')).text).toContain('tried to sign up');
    expect(await outcome(login(strict, known.email))).toBe('200');

    expect(await outcome(login(strict, email, 'my own password'))).toBe('401 invalid_credentials');
    const { token } = await nextMail(email, 'Verify');
    const verify = (password: string) => outcome(strict.anonymous.post('/auth/email/verify', { token, password }));
    expect([await verify('wrong'), await verify('my own password')]).toEqual(['401 invalid_credentials', '200']);
    expect(await outcome(login(strict, email, 'my own password'))).toBe('200');
  });
});

import { succeeded, type TestTenant } from '../../support/index.ts';
import { enableTotp, login, me, nextMail, outcome, PASSWORD, tenantWith, type Session } from './auth.fixture.ts';

let tenant: TestTenant;
beforeAll(async () => {
  tenant = await tenantWith({ magicLink: true, rateLimits: { failedCodesPerUser: { max: 4 } } });
});

const answer = (challenge: string, code: string) =>
  tenant.anonymous.post<Session>('/auth/totp/verify', { challenge, code });

test('it is asked for only once confirmed, which ends the other sessions', async () => {
  const user = await tenant.user();
  const begun = await user.post<{ uri: string }>('/auth/totp', { currentPassword: PASSWORD });
  expect(begun.body.uri).toMatch(new RegExp(`^otpauth://totp/${tenant.slug}:`));
  expect(await outcome(user.post('/auth/totp/confirm', { code: 'abcdef' }))).toBe('401 invalid_credentials');
  const other = await succeeded(login(tenant, user.email));
  const { nextCode } = await enableTotp(user);
  expect(await me(tenant, other.accessToken)).toBe('401 invalid_token');

  const asked = await login(tenant, user.email);
  expect(await outcome(asked)).toBe('401 totp_required');
  expect(await me(tenant, asked.body.challenge)).toBe('401 invalid_token');
  expect(await me(tenant, (await answer(asked.body.challenge, nextCode)).body.accessToken)).toBe('200');
  expect(await outcome(answer(asked.body.challenge, nextCode))).toBe('401 invalid_token');
  expect(await outcome(user.post('/auth/totp', { currentPassword: PASSWORD }))).toBe('409 invalid_state');
});

test('no code works twice, even in parallel', async () => {
  const user = await tenant.user();
  const { usedCode, nextCode, recoveryCodes } = await enableTotp(user);
  expect(await outcome(login(tenant, user.email, PASSWORD, usedCode))).toBe('401 invalid_credentials');
  for (const code of [nextCode, recoveryCodes[0]!.toUpperCase()]) {
    const outcomes = await Promise.all([1, 2].map(() => outcome(login(tenant, user.email, PASSWORD, code))));
    expect(outcomes.sort()).toEqual(['200', '401 invalid_credentials']);
  }
});

test('guesses are limited for the user, across challenges', async () => {
  const user = await tenant.user();
  const { nextCode } = await enableTotp(user);
  const guesses = await Promise.all([1, 2, 3, 4, 5, 6].map(() => login(tenant, user.email, PASSWORD, 'wrong')));
  expect(guesses.filter(({ status }) => status === 401)).toHaveLength(4);
  expect(await outcome(answer((await login(tenant, user.email)).body.challenge, nextCode))).toBe('429 rate_limited');
});

test('neither a magic link nor a reset gets past it, and a reset voids open challenges', async () => {
  const user = await tenant.user();
  const { nextCode } = await enableTotp(user);
  const { anonymous } = tenant;
  await succeeded(anonymous.post('/auth/magic-link', { email: user.email }));
  const { token } = await nextMail(user.email, 'sign-in link');
  const asked = await anonymous.post<{ challenge: string }>('/auth/magic-link/verify', { token });
  expect(await outcome(asked)).toBe('401 totp_required');

  await succeeded(anonymous.post('/auth/password/forgot', { email: user.email }));
  const reset = { token: (await nextMail(user.email, 'Reset')).token, password: 'a brand new one' };
  expect(await outcome(anonymous.post('/auth/password/reset', reset))).toBe('204');
  expect(await outcome(login(tenant, user.email, reset.password))).toBe('401 totp_required');
  expect(await outcome(answer(asked.body.challenge, nextCode))).toBe('401 invalid_token');
});

test('replacing recovery codes voids the old ones, and turning it off takes a code', async () => {
  const user = await tenant.user();
  const { nextCode, recoveryCodes: old } = await enableTotp(user);
  const { recoveryCodes } = await succeeded(
    user.post<{ recoveryCodes: string[] }>('/auth/totp/recovery-codes', { code: nextCode }),
  );
  expect(await outcome(user.post('/auth/totp/disable', { code: old[0] }))).toBe('401 invalid_credentials');
  expect(await outcome(user.post('/auth/totp/disable', { code: recoveryCodes[0] }))).toBe('204');
  expect(await outcome(login(tenant, user.email))).toBe('200');
});

test('an admin can remove it for a user who lost everything', async () => {
  const user = await tenant.user();
  await enableTotp(user);
  await succeeded(tenant.admin.patch(`/users/${user.id}`, { totpEnabled: false }));
  expect(await outcome(login(tenant, user.email))).toBe('200');
});

test('no secret is stored or audited in a usable form', async () => {
  const user = await tenant.user();
  const { secret, recoveryCodes } = await enableTotp(user);
  const { key } = await succeeded(user.post<{ key: string }>('/auth/keys', { name: 'k', scopes: ['*'] }));
  const { challenge } = (await login(tenant, user.email)).body;
  const dump = async (table: string) =>
    JSON.stringify(await tenant.sql(`SELECT * FROM "${tenant.namespace}"._terrace_${table}`));
  const stored = (await Promise.all(['users', 'sessions', 'credentials', 'attempts', 'audit'].map(dump))).join();
  expect(stored).toContain(user.email);
  for (const value of [PASSWORD, secret, recoveryCodes[0]!, key, challenge, user.refreshToken.split('.')[1]!])
    expect(stored).not.toContain(value);
  expect(await dump('audit')).not.toContain('argon2');
});

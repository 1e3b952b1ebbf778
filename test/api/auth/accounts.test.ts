import { operator, signUp, succeeded, type Client } from '../../support/index.ts';
import { enableTotp, newEmail, nextMail, outcome, PASSWORD } from './auth.fixture.ts';

const anonymous = operator.as(undefined);
const login = (email: string, password = PASSWORD) =>
  anonymous.post<{ token: string; refreshToken: string; challenge: string }>('/login', { email, password });
const idOf = async (account: Client) => (await succeeded(account.get<{ id: string }>('/account'))).id;
const personalToken = (account: Client) =>
  succeeded(account.post<{ id: string; token: string }>('/account/tokens', { name: 'ci' }));

test('an account signs up, signs in, refreshes and signs out', async () => {
  const { email } = await signUp();
  expect(await outcome(anonymous.post('/signup', { email, password: PASSWORD }))).toBe('409 already_exists');
  expect(await outcome(login(email, 'wrong'))).toBe('401 invalid_credentials');
  const { refreshToken } = await succeeded(login(email));
  const account = operator.as((await succeeded(anonymous.post<{ token: string }>('/refresh', { refreshToken }))).token);
  expect((await account.get('/account')).body).toMatchObject({ email, operator: false, emailVerified: false });
  expect((await account.get('/account/sessions')).body).toMatchObject({
    items: [{ current: true }, { current: false }],
  });
  expect(await outcome(account.post('/logout'))).toBe('204');
  expect(await outcome(account.get('/tenants'))).toBe('401 invalid_token');
});

test('it resets its password by mail', async () => {
  const account = await signUp();
  expect(await outcome(anonymous.post('/account/password/forgot', { email: account.email }))).toBe('202');
  const { token } = await nextMail(account.email, 'Terrace: Reset your password');
  expect(await outcome(anonymous.post('/account/password/reset', { token, password: 'a brand new one' }))).toBe('204');
  expect(await outcome(account.get('/account'))).toBe('401 invalid_token');
  expect(await outcome(login(account.email, 'a brand new one'))).toBe('200');
});

test('it verifies its address and adds a second factor', async () => {
  const account = await signUp();
  await succeeded(anonymous.post('/account/email/send-verification', { email: account.email }));
  await succeeded(account.post('/account/email/verify', { token: (await nextMail(account.email, 'Verify')).token }));
  const { nextCode: code } = await enableTotp(account, '/account');
  const asked = await login(account.email);
  expect(await outcome(asked)).toBe('401 totp_required');
  const { body } = await anonymous.post('/account/totp/verify', { challenge: asked.body.challenge, code });
  expect(body).toMatchObject({ token: expect.any(String), account: { totpEnabled: true } });
});

test('a personal token acts as the account, cannot make another, and is revoked at once', async () => {
  const account = await signUp();
  const { id, token } = await personalToken(account);
  const script = operator.as(token);
  expect(await idOf(script)).toBe(await idOf(account));
  expect(await outcome(script.post('/account/tokens', { name: 'wider' }))).toBe('403 forbidden');
  expect((await account.get('/account/tokens')).body).toMatchObject({ items: [{ id, name: 'ci' }] });
  await succeeded(account.delete(`/account/tokens/${id}`));
  expect(await outcome(script.get('/tenants'))).toBe('401 invalid_token');
});

test('only the operator makes operators, and demoting or disabling one applies at once', async () => {
  const account = await signUp();
  const path = `/accounts/${await idOf(account)}`;
  expect(await outcome(anonymous.post('/signup', { email: newEmail(), password: PASSWORD, operator: true }))).toBe(
    '422 validation_failed',
  );
  expect(await outcome(account.patch(path, { operator: true }))).toBe('403 forbidden');

  await succeeded(operator.patch(path, { operator: true }));
  expect((await account.get(`/accounts?search=${account.email}`)).body).toMatchObject({ items: [{ operator: true }] });
  const script = operator.as((await personalToken(account)).token);
  expect(await outcome(script.post('/accounts', { email: newEmail(), operator: true }))).toBe('403 forbidden');

  await succeeded(operator.patch(path, { operator: false }));
  expect(await outcome(account.get('/accounts'))).toBe('403 forbidden');
  await succeeded(operator.patch(path, { disabled: true }));
  for (const client of [account, script]) expect(await outcome(client.get('/tenants'))).toBe('401 invalid_token');
});

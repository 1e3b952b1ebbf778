import { createTenant, succeeded, type Client, type TestTenant } from '../../support/index.ts';
import { me, outcome, PASSWORD } from './auth.fixture.ts';

let tenant: TestTenant;
beforeAll(async () => {
  tenant = await createTenant();
});

const createKey = (user: Client, changes = {}) =>
  user.post<{ id: string; key: string; expiresAt: string | null }>('/auth/keys', {
    name: 'script',
    scopes: ['*'],
    ...changes,
  });

test('a key acts as its user, is shown once, and is revoked by its owner alone', async () => {
  const [user, stranger] = [await tenant.user(), await tenant.user()];
  const { id, key, expiresAt } = (await createKey(user)).body;
  expect(Date.parse(expiresAt!)).toBeGreaterThan(Date.now());
  expect((await tenant.anonymous.as(key).get('/auth/me')).body).toMatchObject({ id: user.id });
  const listed = await user.get('/auth/keys');
  expect(listed.body).toMatchObject({ items: [{ id, name: 'script', scopes: ['*'] }] });
  expect(listed.text).not.toContain(key);
  expect(await outcome(stranger.delete(`/auth/keys/${id}`))).toBe('404 not_found');
  expect(await outcome(user.delete(`/auth/keys/${id}`))).toBe('204');
  expect(await me(tenant, key)).toBe('401 invalid_token');
});

test('even the widest key manages no credentials', async () => {
  const { key } = (await createKey(await tenant.user())).body;
  const script = tenant.anonymous.as(key);
  const attempts = [
    createKey(script),
    script.post('/auth/password/change', { currentPassword: PASSWORD, password: PASSWORD }),
    script.post('/auth/email/change', { currentPassword: PASSWORD, email: 'new@example.com' }),
    script.post('/auth/totp', { currentPassword: PASSWORD }),
    script.delete('/auth/sessions'),
  ];
  expect(new Set(await Promise.all(attempts.map(outcome)))).toEqual(new Set(['403 forbidden']));
  expect(await outcome(script.post('/auth/refresh', { refreshToken: key }))).toBe('401 invalid_token');
});

test('a key expires', async () => {
  const user = await tenant.user();
  const { key } = (await createKey(user)).body;
  await tenant.sql(`UPDATE "${tenant.namespace}"._terrace_credentials SET expires_at = now() WHERE user_id = $1`, [
    user.id,
  ]);
  expect(await me(tenant, key)).toBe('401 token_expired');
  expect((await createKey(user, { expiresAt: null })).body.expiresAt).toBeNull();
});

test.each([{ scopes: [] }, { scopes: ['post'] }, { expiresAt: '2001-01-01T00:00:00Z' }, { name: 'a\0' }])(
  'a key with %j is refused',
  async (changes) => expect(await outcome(createKey(await tenant.user(), changes))).toBe('422 validation_failed'),
);

test('an admin can revoke one key, or turn them all off', async () => {
  const user = await tenant.user();
  const [first, second] = [(await createKey(user)).body, (await createKey(user)).body];
  await succeeded(tenant.admin.delete(`/users/${user.id}/keys/${first.id}`));
  expect((await tenant.admin.get(`/users/${user.id}/keys`)).body).toMatchObject({ items: [{ id: second.id }] });
  expect([await me(tenant, first.key), await me(tenant, second.key)]).toEqual(['401 invalid_token', '200']);
  await succeeded(tenant.admin.patch('/settings', { auth: { apiKeys: false } }));
  expect([await me(tenant, second.key), await outcome(createKey(user))]).toEqual([
    '401 invalid_token',
    '403 feature_disabled',
  ]);
});

import { createTenant, succeeded, type TestTenant } from '../../support/index.ts';

const schema = 'model Note {\n  id Int @id\n  @@allow("all", auth() != null)\n}';
const KEYED = { 'idempotency-key': 'first' };

async function fill(tenant: TestTenant) {
  const user = await tenant.user({ id: 'ann', email: 'ann@example.com' });
  return { user, created: await user.post('/api/note', [{ id: 1 }, { id: 2 }], KEYED) };
}

test('nothing of a purged tenant counts in a new one with its slug, schema and user', async () => {
  const old = await createTenant({ schema });
  const { user } = await fill(old);
  const { key } = await succeeded(user.post('/auth/keys', { name: 'key', scopes: ['*'] }));
  const { nextCursor } = await succeeded(user.as(key).get('/api/note?limit=1'));
  await succeeded(old.service.get('/api/note'));
  await succeeded(old.admin.delete('?purge=true&wait=true'));

  const fresh = await createTenant({ schema, slug: old.slug });
  const { user: namesake, created } = await fill(fresh);
  expect([created.status, created.headers['idempotent-replayed']]).toEqual([201, undefined]);
  for (const token of [old.key, user.token, key]) {
    expect((await fresh.anonymous.as(token).get('/api/note')).status).toBe(401);
  }
  expect((await fresh.anonymous.post('/auth/refresh', { refreshToken: user.refreshToken })).status).toBe(401);
  expect((await namesake.get(`/api/note?limit=1&cursor=${nextCursor}`)).body).toMatchObject({ code: 'invalid_cursor' });
});

test('failed logins in one tenant lock nobody out of another', async () => {
  const credentials = { email: 'ann@example.com' };
  const [guessed, other] = await Promise.all([createTenant(), createTenant()]);
  const once = { max: 1 };
  const rateLimits = { failedLogins: once, failedLoginsPerEmail: once, failedLoginsPerAddress: once };
  for (const { admin } of [guessed, other]) await succeeded(admin.patch('/settings', { auth: { rateLimits } }));
  const { password } = await guessed.user(credentials);
  await other.user(credentials);

  await guessed.anonymous.post('/auth/login', { ...credentials, password: 'a wrong guess' });
  expect((await guessed.anonymous.post('/auth/login', { ...credentials, password })).status).toBe(429);
  expect((await other.anonymous.post('/auth/login', { ...credentials, password })).status).toBe(200);
});

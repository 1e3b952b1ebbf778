import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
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

test('an upload that a purged tenant let in is not imported into a new one with its slug', async () => {
  const old = await createTenant({ schema });
  await succeeded(old.service.get('/api/note'));
  const headers = { authorization: `Bearer ${old.key}`, expect: '100-continue' };
  const slow = request(`${old.url}/import/note`, { method: 'POST', headers, agent: false });
  const answered = once(slow, 'response');
  await once(slow, 'continue');

  await succeeded(old.admin.delete('?purge=true&wait=true'));
  const fresh = await createTenant({ schema, slug: old.slug });
  slow.end('id\n1');
  const [response] = await answered;
  expect(await json(response)).toMatchObject({ status: 404, code: 'tenant_not_found' });
  expect((await succeeded(fresh.service.get('/api/note'))).items).toEqual([]);
});

test('failed logins in one tenant lock nobody out of another', async () => {
  const credentials = { email: 'ann@example.com' };
  const [guessed, other] = await Promise.all([createTenant(), createTenant()]);
  const one = { max: 1 };
  const rateLimits = { failedLogins: one, failedLoginsPerEmail: one, failedLoginsPerAddress: one };
  for (const { admin } of [guessed, other]) await succeeded(admin.patch('/settings', { auth: { rateLimits } }));
  const { password } = await guessed.user(credentials);
  await other.user(credentials);

  await guessed.anonymous.post('/auth/login', { ...credentials, password: 'a wrong guess' });
  expect((await guessed.anonymous.post('/auth/login', { ...credentials, password })).status).toBe(429);
  expect((await other.anonymous.post('/auth/login', { ...credentials, password })).status).toBe(200);
});

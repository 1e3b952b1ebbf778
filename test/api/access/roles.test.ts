import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { createTenant, eventually, succeeded, type Client, type TestTenant } from '../../support/index.ts';
import { outcome, serveOnLoopback } from '../auth/auth.fixture.ts';
import { SCHEMA } from './access.fixture.ts';

let tenant: TestTenant;
let admin: Client;
beforeAll(async () => {
  tenant = await createTenant({ schema: SCHEMA });
  ({ admin } = tenant);
  await succeeded(tenant.service.post('/api/note', { id: 1 }));
  await succeeded(
    tenant.service.post(
      '/api/project',
      [1, 2].map((id) => ({ id, ownerId: 'nobody' })),
    ),
  );
});

const becomes = (client: Client, path: string, status: number) =>
  eventually(async () => expect((await client.get(path)).status).toBe(status));
const grant = (body: object) => admin.post<{ id: string }>('/grants', { role: 'reader', scope: 1, ...body });
const auditOf = async (model: string, id: string) =>
  (await succeeded(admin.get<{ items: { action: string }[] }>(`/audit?model=${model}&recordId=${id}`))).items;

describe('roles', () => {
  test('inherit through stored roles into the schema, and a change reaches signed-in users', async () => {
    await succeeded(admin.post('/roles', { name: 'writer', inherits: ['reader'], permissions: ['note.create'] }));
    await succeeded(admin.post('/roles', { name: 'chief', inherits: ['writer'] }));
    const user = await tenant.user({ roles: ['chief'] });
    expect(await outcome(user.post('/api/note', {}))).toBe('201');
    await becomes(user, '/api/note/1', 200);
    await succeeded(admin.patch('/roles/writer', { inherits: [] }));
    await becomes(user, '/api/note/1', 404);
    expect(await auditOf('terrace.role', 'writer')).toMatchObject([
      { action: 'update', before: { inherits: ['reader'] }, after: { inherits: [], permissions: ['note.create'] } },
      { action: 'create' },
    ]);
    expect(await outcome(admin.delete('/roles/writer'))).toBe('409 still_referenced');
    expect(await outcome(admin.delete('/roles/chief'))).toBe('409 still_referenced');
    await succeeded(admin.patch(`/users/${user.id}`, { roles: [] }));
    expect(await outcome(admin.delete('/roles/chief'))).toBe('204');
  });

  test('of the schema are listed and read-only', async () => {
    const { items } = await succeeded(admin.get<{ items: object[] }>('/roles'));
    expect(items).toContainEqual(expect.objectContaining({ name: 'reader', source: 'schema' }));
    expect(await outcome(admin.post('/roles', { name: 'reader' }))).toBe('409 already_exists');
    expect(await outcome(admin.patch('/roles/reader', { permissions: ['*'] }))).toBe('409 conflict');
    expect(await outcome(admin.delete('/roles/reader'))).toBe('409 conflict');
  });

  test('never form a cycle, even when two changes race', async () => {
    for (const name of ['a', 'b']) await succeeded(admin.post('/roles', { name }));
    const racing = [admin.patch('/roles/a', { inherits: ['b'] }), admin.patch('/roles/b', { inherits: ['a'] })];
    expect((await Promise.all(racing.map(outcome))).sort()).toEqual(['200', '422 validation_failed']);
    expect((await admin.post('/roles', { name: 'c', inherits: ['c', 'none'] })).body).toMatchObject({
      errors: [{ code: 'cycle' }, { code: 'not_found' }],
    });
  });
});

test('a denial outranks roles and allowances, for API keys too', async () => {
  const user = await tenant.user();
  const path = `/users/${user.id}/overrides`;
  const key = user.as((await succeeded(user.post<{ key: string }>('/auth/keys', { name: 'k', scopes: ['*'] }))).key);
  await succeeded(admin.put(path, { allow: ['note.*'] }));
  for (const client of [user, key]) await becomes(client, '/api/note/1', 200);
  await succeeded(admin.patch(`/users/${user.id}`, { roles: ['reader'] }));
  await succeeded(admin.put(path, { allow: ['note.*'], deny: ['*.read'] }));
  for (const client of [user, key]) await becomes(client, '/api/note/1', 404);
  expect((await admin.get(path)).body).toEqual({ allow: ['note.*'], deny: ['*.read'] });
  expect(await outcome(admin.put(path, { allow: ['note'] }))).toBe('422 validation_failed');
  expect(await outcome(admin.put('/users/nobody/overrides', {}))).toBe('404 not_found');
});

describe('grants', () => {
  test('cover one scope until revoked, and stay as history', async () => {
    const user = await tenant.user();
    await succeeded(admin.post('/roles', { name: 'lead', inherits: ['reader'] }));
    await succeeded(grant({ userId: user.id, scope: 2, model: 'Note' }));
    const { id } = await succeeded(grant({ userId: user.id, role: 'lead', model: 'Project' }));
    expect(await outcome(grant({ userId: user.id, role: 'lead', model: 'Project' }))).toBe('409 already_exists');
    await becomes(user, '/api/project/1', 200);
    expect((await user.get('/api/project/2')).status).toBe(404);
    expect((await user.get('/api/note/1')).status).toBe(404);
    await succeeded(admin.delete(`/grants/${id}`));
    await becomes(user, '/api/project/1', 404);
    expect((await admin.get(`/grants?userId=${user.id}&status=revoked&count=true`)).body).toMatchObject({
      items: [{ id, revokedBy: { type: 'operator' } }],
      total: 1,
    });
    expect(await auditOf('terrace.grant', id)).toMatchObject([{ action: 'revoke' }, { action: 'create' }]);
  });

  test('expire', async () => {
    const user = await tenant.user();
    const { id } = await succeeded(grant({ userId: user.id, expiresAt: '2999-01-01T00:00:00Z' }));
    await becomes(user, '/api/project/1', 200);
    await tenant.sql(`UPDATE "${tenant.namespace}"._terrace_grants SET expires_at = now() WHERE id = $1`, [id]);
    await becomes(user, '/api/project/1', 404);
    expect((await admin.get(`/grants/${id}`)).body).toMatchObject({ status: 'expired' });
  });

  test('name what is wrong with them', async () => {
    expect((await grant({ userId: 'nobody', role: 'none', model: 'Project', scope: 'x' })).body).toMatchObject({
      errors: [{ field: 'userId' }, { field: 'role' }, { field: 'scope' }],
    });
  });

  test('are bounded, and all count up to the bound', async () => {
    const user = await tenant.user();
    await tenant.sql(
      `INSERT INTO "${tenant.namespace}"._terrace_grants (id, user_id, role, scope, created_by)
       SELECT gen_random_uuid(), $1, 'reader', scope, '{"type":"operator","id":null}' FROM generate_series(2, 1000) scope`,
      [user.id],
    );
    await succeeded(grant({ userId: user.id }));
    await becomes(user, '/api/project/1', 200);
    expect((await grant({ userId: user.id, scope: 1001 })).body).toMatchObject({ limit: { name: 'activeGrants' } });
  });

  test('end with their user, as overrides do', async () => {
    const { id } = await tenant.user();
    await succeeded(grant({ userId: id }));
    await succeeded(admin.put(`/users/${id}/overrides`, { allow: ['*'] }));
    await succeeded(admin.delete(`/users/${id}`));
    await succeeded(admin.post('/users', { id, email: 'namesake@example.com' }));
    expect((await admin.get(`/grants?userId=${id}`)).body).toMatchObject({ items: [{ status: 'revoked' }] });
    expect((await admin.get(`/users/${id}/overrides`)).body).toEqual({ allow: [], deny: [] });
  });
});

test('the users of an external provider get roles, overrides and grants', async () => {
  const { privateKey, publicKey } = await generateKeyPair('ES256');
  const keys = JSON.stringify({ keys: [await exportJWK(publicKey)] });
  const { url } = await serveOnLoopback((_request, response) => response.end(keys));
  const externalJwt = { jwksUrl: url, issuer: url, audience: 'app', mapping: { roles: 'roles' } };
  await succeeded(admin.patch('/settings', { auth: { externalJwt } }));
  const claims = { iss: url, aud: 'app', sub: 'idp/7', roles: ['guest'] };
  const token = new SignJWT(claims).setProtectedHeader({ alg: 'ES256' }).setExpirationTime('1h');
  const user = tenant.anonymous.as(await token.sign(privateKey));

  await succeeded(admin.post('/roles', { name: 'guest', permissions: ['note.read'] }));
  await succeeded(grant({ userId: 'idp/7' }));
  for (const path of ['/api/note/1', '/api/project/1']) await becomes(user, path, 200);
  await succeeded(admin.put('/users/idp%2F7/overrides', { deny: ['note.read'] }));
  await becomes(user, '/api/note/1', 404);
});

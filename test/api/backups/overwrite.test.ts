import { createTenant, eventually, operator, shared, succeeded, testConnections } from '../../support/index.ts';
import { APP, login, me, nextMail, outcome, PASSWORD, register } from '../auth/auth.fixture.ts';
import { backUp, restore } from './backups.fixture.ts';

const tenant = await createTenant({ schema: 'model Note {\n id Int @id\n}' });
const { admin, service, anonymous } = tenant;
const IN_PLACE = { overwrite: true, backupFirst: false };
const refresh = (refreshToken: string) => anonymous.post('/auth/refresh', { refreshToken });

test('what has been ended or used since the backup stays so, and what has not still works', async () => {
  await succeeded(admin.patch('/settings', { auth: { magicLink: true, redirectUrls: [APP], refreshGraceSeconds: 0 } }));
  const { id, email } = await tenant.user();
  const [kept, ended] = [await succeeded(login(tenant, email)), await succeeded(login(tenant, email))];
  const self = anonymous.as(kept.accessToken);
  const newKey = (name: string) => succeeded(self.post('/auth/keys', { name, scopes: ['*'] }));
  const [keptKey, revokedKey] = [await newKey('kept'), await newKey('revoked')];
  await succeeded(anonymous.post('/auth/magic-link', { email, redirectTo: APP }));
  const link = { token: (await nextMail(email, 'Your sign-in link')).token };
  const backup = await backUp(admin);

  await succeeded(anonymous.post('/auth/logout', { refreshToken: ended.refreshToken }));
  await succeeded(admin.delete(`/users/${id}/keys/${revokedKey.id}`));
  await succeeded(anonymous.post('/auth/magic-link/verify', link));
  const renewed = await succeeded(refresh(kept.refreshToken));
  await succeeded(restore(admin, backup.id, IN_PLACE));

  expect(await outcome(anonymous.post('/auth/magic-link/verify', link))).toBe('401 invalid_token');
  expect(await outcome(refresh(ended.refreshToken))).toMatch('401');
  expect([await me(tenant, ended.accessToken), await me(tenant, revokedKey.key)]).toEqual([
    expect.stringMatching('401'),
    expect.stringMatching('401'),
  ]);
  expect([await me(tenant, keptKey.key), await outcome(refresh(renewed.refreshToken))]).toEqual(['200', '200']);
});

test('a tenant whose tables of sessions and audit entries are lost is mended, and its users sign in again', async () => {
  const { user, accessToken } = await register(tenant);
  const backup = await backUp(admin);
  await tenant.sql(`DROP TABLE "${tenant.namespace}"._terrace_sessions, "${tenant.namespace}"._terrace_audit`);
  await succeeded(restore(admin, backup.id, IN_PLACE));
  expect(await me(tenant, accessToken)).toMatch('401');
  expect(await outcome(login(tenant, user.email!, PASSWORD))).toBe('200');
});

test('an overwrite that is cut off between its two commits keeps later writes, and its audit chain', async () => {
  const backup = await backUp(admin);
  await succeeded(service.post('/api/note', { id: 1 }));
  await succeeded(admin.post('/audit/verify'));
  const registry = testConnections().database(shared.databaseUrl!);
  const operation = await registry.transaction(async (holder) => {
    const [{ pid }] = await holder.query({
      text: 'SELECT pg_backend_pid() AS pid FROM terrace.tenants WHERE id = $1 FOR NO KEY UPDATE',
      values: [tenant.id],
    });
    const started = await succeeded(admin.post(`/backups/${backup.id}/restore`, IN_PLACE));
    await eventually(async () => (await service.get('/api/note')).body.items?.length === 0);
    await succeeded(service.post('/api/note', { id: 2 }));
    // Whoever measures storage may wait for the row too, so waiters are ended until the restore has been one of them.
    const attempt = `SELECT FROM terrace.operations WHERE id = '${started.id}' AND attempts = 1`;
    const text = `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                   WHERE $1 = ANY (pg_blocking_pids(pid)) AND query ~ '^SELECT "Tenant"' AND EXISTS (${attempt})`;
    // The lock keeps the second attempt from beginning.
    while ((await holder.query({ text: `${attempt} AND status = 'queued' FOR UPDATE` })).length === 0) {
      await registry.query({ text, values: [pid] });
    }
    expect(await outcome(admin.post('/audit/verify'))).toBe('409 operation_in_progress');
    return started;
  });

  expect((await operator.get(`/operations/${operation.id}?wait=true`)).body).toMatchObject({
    status: 'succeeded',
    attempts: 2,
  });
  expect((await service.get('/api/note')).body.items).toEqual([{ id: 2 }]);
  expect((await admin.post('/audit/verify')).body).toMatchObject({ ok: true, unsealed: 0 });
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Webhook } from 'standardwebhooks';
import {
  createTenant,
  eventually,
  onTier,
  operator,
  shared,
  signUp,
  succeeded,
  uniqueName,
} from '../../support/index.ts';
import { enableTotp, freshCode, login, me, outcome, PASSWORD } from '../auth/auth.fixture.ts';
import { openStream, startReceiver } from '../events/events.fixture.ts';
import { ANY_RISK, backUp, contentsOf, download, fillShop, FIRST, restore, restoreAsNew } from './backups.fixture.ts';

const owner = await signUp();
const tenant = await createTenant({ owner, schema: FIRST });
const { admin, service } = tenant;
await fillShop(tenant);
const [user, guarded] = [await tenant.user({ roles: ['clerk'] }), await tenant.user()];
const { secret: totpSecret } = await enableTotp(guarded);
const receiver = await startReceiver();
const hook = await succeeded(admin.post('/webhooks', { url: receiver.url, events: ['Order.created'] }));
await succeeded(service.post('/api/order', { code: 'announced', total: 4 }));
await receiver.next(1);
await succeeded(admin.post('/audit/verify'));
const contents = await contentsOf(tenant);
const backup = await backUp(admin);

test('a backup says what it holds', async () => {
  expect(backup).toMatchObject({
    kind: 'manual',
    status: 'ready',
    contents: { tenantId: tenant.id, version: 2, rows: 15, users: 2, warnings: [] },
  });
  expect((await admin.get('/backups?count=true')).body).toEqual({ items: [backup], nextCursor: null, total: 1 });
  expect((await download(admin, backup.id)).bytes).toHaveLength(backup.contents.bytes);
});

test('verifying restores it, and leaves nothing behind', async () => {
  const { tables, audit, verifiedAt } = await succeeded(admin.post(`/backups/${backup.id}/verify?wait=true`));
  expect(tables).toContainEqual({ name: 'Sample', rows: 8, checksum: expect.stringMatching(/\d{5}/) });
  expect(audit).toMatchObject({ ok: true, checked: (await succeeded(admin.post('/audit/verify'))).checked });
  expect((await admin.get(`/backups/${backup.id}`)).body.verifiedAt).toBe(verifiedAt);
  expect(await tenant.sql(`SELECT nspname FROM pg_namespace WHERE nspname LIKE '%rehearsal%'`)).toEqual([]);
});

describe.each(['schema', 'database'])('as a new tenant in %s mode', (mode) => {
  let copy;
  beforeAll(async () => {
    copy = await restoreAsNew(admin, backup.id, { mode });
  });

  test('it shows the same, and its audit chain verifies', async () => {
    expect(copy).toMatchObject({ mode, status: 'active', version: 2, tier: 'free' });
    expect(await contentsOf(copy)).toEqual(contents);
    expect((await copy.admin.post('/audit/verify')).body).toMatchObject({ ok: true, unsealed: 0 });
  });

  test("passwords and second factors work, and the original's tokens and keys do not", async () => {
    expect(await outcome(login(copy, guarded.email))).toBe('401 totp_required');
    expect(await outcome(login(copy, guarded.email, PASSWORD, freshCode(totpSecret)))).toBe('200');
    expect([await me(copy, user.token), await me(copy, tenant.key)]).toEqual([
      '401 invalid_token',
      '401 invalid_token',
    ]);
    expect((await copy.admin.get(`/users/${user.id}/sessions`)).body.items).toEqual([]);
  });

  test('its webhook is paused, and signs with the same secret once resumed; no id is used twice', async () => {
    const [{ id, status }] = (await succeeded(copy.admin.get('/webhooks'))).items;
    expect([id === hook.id, status]).toEqual([false, 'paused']);
    await succeeded(copy.admin.patch(`/webhooks/${id}`, { status: 'active' }));
    expect((await copy.service.post('/api/order', { code: 'next', total: 5 })).body.id).toBe(5);
    const request = await eventually(() => receiver.received.find(({ event }) => event.recordId === '5') ?? false);
    expect(new Webhook(hook.secret).verify(request.text, request.headers)).toMatchObject({ data: { code: 'next' } });
    receiver.received.length = 0;
  });

  test('its functions run, and read their secrets', async () => {
    expect((await copy.service.post('/rpc/reveal', {})).body).toEqual({ result: 'sk_example' });
  });

  test('a rollback brings back what was hidden before the backup', async () => {
    await succeeded(copy.admin.post('/rollback?wait=true', { version: 1, ...ANY_RISK }));
    expect((await copy.service.get('/api/order/1')).body).toMatchObject({ note: 'hidden since', total: '007' });
    expect((await copy.service.post('/api/coupon', {})).body).toEqual({ id: 2, size: 'SMALL' });
    expect((await copy.admin.get('/drift')).body.differences).toEqual([]);
  });
});

test('over the tenant itself, everything goes back, but for keys; and that can be undone', async () => {
  const stream = await openStream(service);
  await succeeded(service.post('/api/order', { code: 'later', total: 9 }));
  await stream.until('Order.created');
  await succeeded(admin.post('/rollback?wait=true', { version: 1, ...ANY_RISK }));
  await succeeded(admin.patch('/settings', { cors: null }));
  await succeeded(admin.delete(`/webhooks/${hook.id}`));
  const { key } = await succeeded(admin.post('/keys', { name: 'newer than the backup' }));
  const later = await contentsOf(tenant);

  // The reads come as fast as they are answered, which may be more than the free tier allows.
  await onTier(tenant, {});
  const statuses = new Set<number>();
  const over = new AbortController();
  const restoring = restore(admin, backup.id, { overwrite: true }).finally(() => over.abort());
  while (!over.signal.aborted) statuses.add((await service.get('/api/order/1')).status);
  await succeeded(restoring);
  expect([...statuses]).toEqual([200]);
  expect(await contentsOf(tenant)).toEqual(contents);
  expect([await me(tenant, user.token), (await service.as(key).get('/api/order')).status]).toEqual(['200', 200]);
  expect((await admin.get('/webhooks')).body.items).toMatchObject([{ id: hook.id, status: 'active' }]);
  expect((await admin.post('/audit/verify')).body.ok).toBe(true);
  expect((await admin.get('/audit?limit=1')).body.items).toMatchObject([
    { model: 'terrace.backup', recordId: backup.id, action: 'restore' },
  ]);
  await stream.until('reset');

  const [safeguard] = (await succeeded(admin.get('/backups?kind=before_restore'))).items;
  await succeeded(restore(admin, safeguard.id, { overwrite: true, backupFirst: false }));
  expect(await contentsOf(tenant)).toEqual(later);
});

test('a restore neither ends maintenance nor lets in an address that has been shut out', async () => {
  const guards = { maintenance: { enabled: true }, network: { allowedAddresses: ['127.0.0.1'] } };
  await succeeded(admin.patch('/settings', guards));
  await succeeded(restore(admin, backup.id, { overwrite: true, backupFirst: false }));
  expect((await admin.get('/settings')).body).toMatchObject(guards);
  await succeeded(admin.patch('/settings', { maintenance: null, network: null }));
});

test('a backup under writes is of one moment', async () => {
  const ledger = await createTenant({ schema: 'model Debit {\n id Int @id\n}\nmodel Credit {\n id Int @id\n}' });
  const write = (id) =>
    succeeded(
      ledger.service.post('/batch', {
        operations: ['debit', 'credit'].map((model) => ({ method: 'POST', path: `/api/${model}`, body: { id } })),
      }),
    );
  await write(0);
  let taken;
  const taking = backUp(ledger.admin).then((each) => (taken = each));
  for (let id = 1; ; id++) if (await write(id).then(() => taken)) break;
  const { tables, audit } = await succeeded(ledger.admin.post(`/backups/${(await taking).id}/verify?wait=true`));
  const rows = Object.fromEntries(tables.map(({ name, rows: count }) => [name, count]));
  expect([rows.Credit, rows['_terrace_audit'], audit.ok]).toEqual([rows.Debit, 2 * rows.Debit, true]);
});

test('an archive that was damaged in the storage changes nothing, and leaves no tenant behind', async () => {
  const { id } = await backUp(admin);
  const before = await contentsOf(tenant);
  const { bytes } = await download(admin, id);
  writeFileSync(join(shared.dataDir, 'objects/backups', tenant.id, `${id}.terrace`), bytes.subarray(0, -1));
  const slug = uniqueName();
  for (const answer of [
    admin.post(`/backups/${id}/verify?wait=true`),
    restore(admin, id, { overwrite: true }),
    restore(admin, id, { slug }),
  ]) {
    expect((await answer).body).toMatchObject({ code: 'invalid_archive', detail: expect.stringMatching('cut short') });
  }
  expect(await contentsOf(tenant)).toEqual(before);
  // A view's status is its state, and a problem's is that of HTTP.
  expect(['deleting', 404]).toContain((await owner.get(`/tenants/${slug}`)).body.status);
});

test('what no deploy made is reported, not passed over in silence', async () => {
  await tenant.sql(`CREATE TABLE "${tenant.namespace}".by_hand (id integer)`);
  expect((await backUp(admin)).contents.warnings).toEqual([expect.stringMatching('table by_hand')]);
});

test.each([
  [{}, 'validation_failed'],
  [{ overwrite: true, mode: 'database' }, 'validation_failed'],
  [{ slug: tenant.slug }, 'already_exists'],
  [{ slug: 'unused', tier: 'unlimited' }, 'forbidden'],
  [{ slug: 'unused', keepId: true }, 'forbidden'],
])('a restore with %j is refused', async (body, code) => {
  expect((await restore(admin, backup.id, body)).body.code).toBe(code);
});

test('a service key takes and downloads backups, and cannot open, restore, delete or schedule them', async () => {
  const keyed = admin.as(tenant.key);
  const path = `/backups/${(await backUp(keyed)).id}`;
  expect((await keyed.get(`${path}/download`)).status).toBe(200);
  const refused = [
    keyed.post(`${path}/key`),
    keyed.post(`${path}/restore`, {}),
    keyed.delete(path),
    keyed.put('/backups/schedule', {}),
  ];
  expect(await Promise.all(refused.map(outcome))).toEqual(Array(4).fill('403 forbidden'));
});

test("restoring is no way out of the operator's suspension", async () => {
  await succeeded(operator.post(`/tenants/${tenant.slug}/suspend`));
  expect(await outcome(restore(admin, backup.id, { slug: uniqueName() }))).toBe('403 forbidden');
});

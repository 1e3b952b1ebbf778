import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { enableTotp, PASSWORD } from '../../api/auth/auth.fixture.ts';
import { Client, createDatabase, eventually, publishTxt, succeeded, type Terrace } from '../../support/index.ts';
import { fleetSchema, FULL_NOTE, FUNCTIONS, schemaAt } from './schemas.fixture.ts';

// Stores one of everything, through nothing but the public APIs of the first release. It keeps what a user would have
// kept: the credentials and links that must go on working.

export type Filled = Awaited<ReturnType<typeof fill>>;
export type FilledTenant = Awaited<ReturnType<typeof fillTenant>>;

export async function fill(terrace: Terrace, receiverUrl: string) {
  const { operator } = terrace;
  const [owner, colleague, invited] = await Promise.all([terrace.signUp(), terrace.signUp(), terrace.signUp()]);
  await succeeded(operator.post('/tiers', { name: 'roomy', from: 'unlimited', limits: { users: 500 } }));
  const tenants = await Promise.all(
    (['schema', 'database'] as const).map((mode) => fillTenant(terrace, owner, mode, receiverUrl)),
  );

  const invite = async ({ email }) => {
    await succeeded(tenants[0]!.admin.post('/members', { email, role: 'viewer' }));
    return mailedToken(terrace, email, /tin_[\w-]+/);
  };
  await succeeded(colleague.post('/account/memberships', { token: await invite(colleague) }));
  const invitation = await invite(invited);
  const { token: personalToken } = await succeeded(owner.post('/account/tokens', { name: 'scripts' }));
  await succeeded(owner.post('/account/email/send-verification', { email: owner.email }));
  await succeeded(
    owner.post('/account/email/verify', { token: await mailedToken(terrace, owner.email, /tot_[\w-]+/) }),
  );
  const { recoveryCodes } = await enableTotp(owner, '/account');
  await succeeded(operator.post('/signing-keys/rotate', {}));

  await succeeded(owner.post('/fleets', { name: 'shops' }));
  await succeeded(owner.post('/fleets/shops/rollouts?wait=true', { source: fleetSchema() }));
  for (const slug of ['member', 'suspended', 'deleted']) {
    await succeeded(owner.post('/tenants?wait=true', { slug, fleet: slug === 'member' ? 'shops' : undefined }));
  }
  await succeeded(owner.post('/fleets/shops/rollouts?wait=true', { source: fleetSchema('name String?') }));
  await succeeded(operator.post('/tenants/suspended/suspend'));
  await succeeded(owner.delete('/tenants/deleted'));
  await succeeded(operator.post('/clusters', { name: 'second', url: await createDatabase(), capacity: 5 }));
  await succeeded(operator.post('/tenants/member/move?wait=true', { cluster: 'second' }));
  return { tenants, owner, colleague, invited, invitation, personalToken, recoveryCodes };
}

async function fillTenant(terrace: Terrace, owner: Client, mode: 'schema' | 'database', receiverUrl: string) {
  const slug = `in-${mode}`;
  await succeeded(owner.post('/tenants?wait=true', { slug, name: `Läden in ${mode} mode` }));
  await succeeded(terrace.operator.patch(`/tenants/${slug}`, { tier: 'roomy' }));
  const admin = new Client(`${owner.url}/tenants/${slug}`, owner.token);
  if (mode === 'database') await succeeded(admin.post('/move?wait=true', { mode }));
  const anonymous = new Client(`${terrace.runtimeUrl}/t/${slug}`);
  const service = anonymous.as((await succeeded(admin.post('/keys', { name: 'backend' }))).key);
  const revoked = await succeeded(admin.post('/keys', { name: 'leaked' }));
  await succeeded(admin.delete(`/keys/${revoked.id}`));
  await succeeded(admin.post('/deployments?wait=true', { source: schemaAt(1), functions: FUNCTIONS }));

  const site = { admin, anonymous, service };
  const settings = await fillSettings(terrace, site, slug);
  const users = await fillUsers(site);
  const webhook = await succeeded(admin.post('/webhooks', { url: receiverUrl, events: ['Note.created'] }));
  const rows = await fillRows(site);
  await succeeded(admin.post('/deployments?wait=true', { source: schemaAt(2), allow: ['breaking', 'destructive'] }));
  const work = await fillWork(site, webhook.id);
  const backup = await succeeded(admin.post('/backups?wait=true', { label: 'before the upgrade' }));
  await succeeded(admin.put('/backups/schedule', { keep: 3, nextAt: '2999-01-01T00:00:00Z' }));
  return { slug, ...site, revokedKey: revoked.key, ...settings, ...users, webhook, ...rows, ...work, backup };
}

type Site = Record<'admin' | 'anonymous' | 'service', Client>;

async function fillSettings({ dataDir }: Terrace, { admin }: Site, slug: string) {
  const providers = { github: { kind: 'github', clientId: 'client', clientSecret: 'sealed' } };
  const auth = { accessTokenSeconds: 86_400, redirectUrls: ['https://app.example.com/auth'], providers };
  await succeeded(admin.patch('/settings', { cors: { origins: ['https://app.example.com'] }, auth }));
  await succeeded(admin.post('/secrets', { name: 'PAYMENT_KEY', value: `secret of ${slug}` }));
  const domain = `${slug}.example.test`;
  const { record } = await succeeded(admin.post('/domains', { domain }));
  publishTxt(dataDir, record.name, [[record.value]]);
  await succeeded(admin.post(`/domains/${domain}/verify`));
  return { domain };
}

async function fillUsers({ admin, anonymous }: Site) {
  const credentials = { email: 'reader@example.com', password: PASSWORD };
  await succeeded(admin.post('/roles', { name: 'auditor', inherits: ['editor'], permissions: ['line.read'] }));
  await succeeded(admin.post('/users', { id: 'reader', ...credentials, roles: ['auditor'], claims: { level: 2 } }));
  await succeeded(admin.post('/users', { email: 'gone@example.com', disabled: true }));
  await succeeded(admin.put('/users/reader/overrides', { allow: ['note.read'], deny: ['tag.delete'] }));
  await succeeded(admin.post('/grants', { userId: 'reader', role: 'editor', scope: '1', reason: 'Holiday cover' }));
  const { accessToken, refreshToken } = await succeeded(anonymous.post('/auth/login', credentials));
  const user = anonymous.as(accessToken);
  const { key: apiKey } = await succeeded(user.post('/auth/keys', { name: 'reading', scopes: ['*.read'] }));
  const { secret: totpSecret } = await enableTotp(user);
  await succeeded(admin.post('/signing-keys/rotate', {}));
  return { user, credentials, refreshToken, apiKey, totpSecret };
}

async function fillRows({ service }: Site) {
  await succeeded(service.post('/api/note', FULL_NOTE));
  await succeeded(
    service.post(
      '/api/note',
      ['second', 'binned', "another's"].map((heading, at) => ({ heading, ownerId: at < 2 ? 'reader' : 'other' })),
    ),
  );
  await succeeded(service.post('/api/legacy', { id: 7 }));
  const file = await succeeded(
    service.post('/files?name=scan.txt&folder=scans&tags=old', 'scanned', { 'content-type': 'text/plain' }),
  );
  await succeeded(service.patch('/api/note/1', { scan: file.id }));
  await succeeded(service.delete('/api/note/3'));
  const { url: link } = await succeeded(service.post(`/files/${file.id}/links`, { expiresIn: 3600 }));
  return { fileId: file.id, link };
}

/** Work that is done, work that has failed, and work that is still to do. */
async function fillWork({ admin, service }: Site, webhookId: string) {
  const statuses = async (path: string) =>
    (await succeeded(admin.get(path))).items.map(({ status }) => status).toSorted();
  const deliveries = `/webhooks/${webhookId}/deliveries`;
  await eventually(async () => expect(await statuses(deliveries)).toEqual(Array(4).fill('succeeded')));
  await succeeded(admin.patch(`/webhooks/${webhookId}`, { status: 'paused' }));
  const repeatable = ['/api/note', { title: 'once', ownerId: 'reader' }, { 'idempotency-key': 'once' }] as const;
  const created = await succeeded(service.post(...repeatable));
  await succeeded(service.post('/rpc/count'));

  await succeeded(admin.post('/jobs', { name: 'stamp', args: { name: 'by a job' } }));
  await succeeded(admin.post('/jobs', { name: 'fail' }));
  const later = await succeeded(admin.post('/jobs', { name: 'stamp', args: { name: 'later' }, delaySeconds: 86_400 }));
  await eventually(async () => {
    expect(await statuses('/jobs')).toEqual(['failed', 'queued', 'succeeded']);
    expect(await statuses(deliveries)).toContain('pending');
    await succeeded(admin.patch('/schedules/yearly', { paused: true }));
  });
  const { nextCursor: cursor } = await succeeded(service.get('/api/note?sort=id&limit=1'));
  return { repeatable, created, laterJobId: later.id, cursor };
}

function mailedToken({ dataDir }: Terrace, address: string, pattern: RegExp): Promise<string> {
  const folder = join(dataDir, 'mail');
  return eventually(async () => {
    const mails = await Promise.all((await readdir(folder)).map((name) => readFile(join(folder, name), 'utf8')));
    return mails.find((mail) => mail.includes(`To: ${address}\n`))!.match(pattern)![0];
  });
}

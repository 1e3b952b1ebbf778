import { readFileSync } from 'node:fs';
import { Webhook } from 'standardwebhooks';
import { freshCode, outcome } from '../../api/auth/auth.fixture.ts';
import { startReceiver } from '../../api/events/events.fixture.ts';
import { startDns } from '../../support/dns.ts';
import { Client, eventually, startTerrace, succeeded, temporaryFolder, type Terrace } from '../../support/index.ts';
import { build, origins } from './checkout.fixture.ts';
import { fill, type Filled, type FilledTenant } from './fill.fixture.ts';
import { fleetSchema, FUNCTIONS, schemaAt } from './schemas.fixture.ts';
import { look, survey, usageOf, type Survey } from './survey.fixture.ts';

const all = origins(readFileSync('test/process/upgrades/releases.txt', 'utf8'), process.env.UPGRADE_FROM);

for (const { name } of all.filter(({ commit }) => commit === undefined)) {
  test.todo(`a data folder of ${name}, which is not in this checkout's history`);
}

// The cases follow one data folder, in order: nothing is changed until all of it has been compared.
describe.each(all.filter(({ commit }) => commit !== undefined))('a data folder of $name', ({ commit }) => {
  let terrace: Terrace;
  let filled: Filled;
  let receiver: Awaited<ReturnType<typeof startReceiver>>;
  let before: Survey;

  beforeAll(async () => {
    const folder = temporaryFolder();
    const env = { TERRACE_DATA_DIR: folder, TERRACE_DNS_SERVERS: await startDns(folder), TERRACE_SECRET: '' };
    const older = await startTerrace('up', env, undefined, await build(commit!));
    receiver = await startReceiver();
    filled = await fill(older.terrace, receiver.url);
    before = await survey(older.terrace, filled);
    expect(await older.stop()).toBe(0);
    ({ terrace } = await startTerrace('up', older.env));
  }, 900_000);

  const inEachTenant = (check: (tenant: FilledTenant) => Promise<void>) => () => Promise.all(filled.tenants.map(check));

  test('had something for every route to show', () => {
    expect(before.barren).toEqual([]);
  });

  test('shows all that it showed before, to the same callers', async () => {
    const surveyed = before.sightings.filter(({ client }) => client.url.endsWith('/t/in-schema'));
    expect(await usageOf(terrace, 'in-schema')).toBeGreaterThan(surveyed.length);

    const differences: string[] = [];
    for (const { client, path, answer } of before.sightings) {
      const now = (await look(client, path)).answer;
      try {
        // An answer may have gained members.
        expect(now).toMatchObject(answer as object);
      } catch (error) {
        differences.push(`GET ${client.url}${path}\n${(error as Error).message}`);
      }
    }
    expect(differences.join('\n\n')).toBe('');
  });

  test("keeps its accounts' passwords, second factors, tokens and invitations", async () => {
    const { owner, invited, invitation, personalToken, recoveryCodes } = filled;
    const login = (code?: string) =>
      outcome(owner.post('/login', { email: owner.email, password: owner.password, code }));
    expect([await login(), await login(recoveryCodes[0])]).toEqual(['401 totp_required', '200']);
    expect(await outcome(owner.as(personalToken).get('/tenants/in-schema'))).toBe('200');
    expect((await invited.post('/account/memberships', { token: invitation })).body).toEqual({
      tenant: 'in-schema',
      role: 'viewer',
    });
  });

  test(
    "keeps its tenants' credentials, links, secrets and domains",
    inEachTenant(
      async ({ slug, anonymous, service, credentials, totpSecret, refreshToken, revokedKey, link, domain }) => {
        const code = freshCode(totpSecret);
        expect(await outcome(anonymous.post('/auth/login', { ...credentials, code }))).toBe('200');
        expect(await outcome(anonymous.post('/auth/refresh', { refreshToken }))).toBe('200');
        expect(await outcome(anonymous.as(revokedKey).get('/api/note'))).toBe('401 invalid_token');
        expect(await (await fetch(link)).text()).toBe('scanned');
        expect((await service.post('/rpc/reveal')).body).toEqual({ result: `secret of ${slug}` });
        expect((await service.post('/rpc/count')).body).toEqual({ result: 2 });
        expect(
          await outcome(new Client(terrace.runtimeUrl, service.token).get('/api/note/1', undefined, { host: domain })),
        ).toBe('200');
      },
    ),
  );

  test(
    'has the tables that its schemas would make today, and writes on where it stopped',
    inEachTenant(async ({ admin, service, repeatable, created }) => {
      expect((await admin.get('/drift')).body).toMatchObject({ drifted: false });
      const again = await admin.post('/deployments?wait=true', { source: schemaAt(2), functions: FUNCTIONS });
      expect(again.body).toMatchObject({ status: 'unchanged', version: 2 });
      expect((await service.post(...repeatable)).body).toEqual(created);
      expect((await service.post('/api/note', { title: 'next', ownerId: 'reader' })).body.id).toBeGreaterThan(
        created.id,
      );
      expect(await outcome(service.post('/api/line', { noteId: 1, number: 0 }))).toMatch(/^422/);
      expect((await admin.post('/audit/verify')).body).toMatchObject({ ok: true });
    }),
  );

  test(
    'does the work that was waiting',
    inEachTenant(async ({ admin, service, webhook, laterJobId }) => {
      await succeeded(admin.patch(`/webhooks/${webhook.id}`, { status: 'active' }));
      await succeeded(admin.post(`/jobs/${laterJobId}/cancel`));
      await succeeded(admin.post(`/jobs/${laterJobId}/retry`));
      await eventually(async () => expect((await service.get('/api/tag?name=later')).body.items).toHaveLength(1));
      const isSigned = ({ text, headers }) => {
        const signature = new Webhook(webhook.secret).sign(
          headers['webhook-id'],
          new Date(headers['webhook-timestamp'] * 1000),
          text,
        );
        return headers['webhook-signature'] === signature;
      };
      await eventually(() =>
        expect(receiver.received.filter(isSigned).map(({ event }) => event.data.title)).toContain('once'),
      );
    }),
  );

  test(
    'restores the backup that the older code took, and rolls back to what it hid',
    inEachTenant(async ({ slug, admin, service, backup }) => {
      const notes = await succeeded(service.get('/api/note?include=tags,lines&title__ne=next'));
      await succeeded(admin.post(`/backups/${backup.id}/restore?wait=true`, { slug: `${slug}-again` }));
      const { key } = await succeeded(terrace.operator.post(`/tenants/${slug}-again/keys`, { name: 'backend' }));
      expect((await new Client(`${service.url}-again`, key).get('/api/note?include=tags,lines')).body).toEqual(notes);

      await succeeded(admin.post('/rollback?wait=true', { version: 1, allow: ['breaking', 'destructive'] }));
      expect((await service.get('/api/note/1')).body).toMatchObject({
        heading: 'Grüße, 世界 😀',
        dropped: 'hidden by version 2',
      });
      expect((await service.get('/api/legacy')).body.items).toEqual([{ id: 7 }]);
    }),
  );

  test('rolls its fleet on, and brings back its suspended and deleted tenants', async () => {
    const rollout = await filled.owner.post('/fleets/shops/rollouts?wait=true', {
      source: fleetSchema('name String?', 'size Int?'),
    });
    expect(rollout.body).toMatchObject({ status: 'succeeded', version: 3, succeeded: 1 });
    for (const path of ['/tenants/suspended/resume', '/tenants/deleted/restore']) {
      expect((await terrace.operator.post(path)).body).toMatchObject({ status: 'active' });
    }
  });
});

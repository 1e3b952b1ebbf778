import { createTenant, inRegistry, succeeded, type TestTenant } from '../../support/index.ts';

let tenant: TestTenant;
beforeAll(async () => {
  tenant = await createTenant();
});

const patch = (body: unknown) => tenant.admin.patch('/settings', body);
const sso = (changes: object) => ({ auth: { providers: { sso: changes } } });

test('patches merge, also at once, and null restores a default', async () => {
  const defaults = await succeeded(tenant.admin.get('/settings'));
  expect(defaults).toMatchObject({ cors: { origins: [] }, auth: { registration: true, accessTokenSeconds: 900 } });
  await Promise.all([
    patch({ auth: { magicLink: true } }),
    patch({ auth: { rateLimits: { failedLogins: { max: 5 } } } }),
  ]);
  expect((await tenant.admin.get('/settings')).body).toMatchObject({
    auth: { magicLink: true, rateLimits: { failedLogins: { max: 5, windowSeconds: 900 } } },
  });
  expect((await tenant.anonymous.get('/auth/methods')).body).toMatchObject({ magicLink: true });
  expect((await patch({ auth: null })).body).toEqual(defaults);
});

test.each([
  ['auth.magicLinks', { auth: { magicLinks: true } }],
  ['auth.accessTokenSeconds', { auth: { accessTokenSeconds: 0 } }],
  ['auth.redirectUrls.0', { auth: { redirectUrls: ['javascript:alert(1)'] } }],
  ['cors.origins.0', { cors: { origins: ['https://app.example.com/'] } }],
  ['auth.providers.sso.issuer', sso({ kind: 'oidc', clientId: 'a', issuer: 'http://id.example.com' })],
  ['auth.providers.sso.clientSecret', sso({ kind: 'github', clientId: 'a' })],
  ['signingKeys', { signingKeys: [{ id: 'initial', expiresAt: null }] }],
  ['__proto__', '{"auth": {"__proto__": {"magicLink": true}}}'],
])('a bad %s is refused by name', async (field, body) => {
  expect((await patch(body)).body).toMatchObject({ status: 422, errors: [{ field }] });
});

test('a client secret is never shown, stored or logged in the clear, nor sent to a new URL unasked', async () => {
  const clientSecret = 'very-private-value';
  const saved = await patch(sso({ kind: 'oidc', clientId: 'a', issuer: 'https://id.example.com', clientSecret }));
  expect(saved.status).toBe(200);
  expect(saved.text).not.toContain('clientSecret');
  const stored = () =>
    inRegistry(`SELECT settings #>> '{auth,providers,sso,clientSecret}' AS secret FROM terrace.tenants WHERE id = $1`, [
      tenant.id,
    ]);
  const sealed = await stored();
  expect(sealed).toEqual([{ secret: expect.stringMatching(/^v1\./) }]);

  await succeeded(patch(saved.body));
  expect(await stored()).toEqual(sealed);
  expect((await patch(sso({ issuer: 'https://evil.example' }))).status).toBe(422);

  const audit = JSON.stringify(await tenant.sql(`SELECT * FROM "${tenant.namespace}"._terrace_audit`));
  const activity = (await tenant.admin.get('/activity')).text;
  for (const log of [audit, activity]) {
    expect(log).toContain('id.example.com');
    expect(log).not.toContain(clientSecret);
  }
});

test('the longest client secret, which grows when it is sealed, leaves settings that can be read and changed', async () => {
  const github = (length: number) => ({
    auth: { providers: { hub: { kind: 'github', clientId: 'a', clientSecret: '€'.repeat(length) } } },
  });
  expect((await patch(github(2049))).body).toMatchObject({
    status: 422,
    errors: [{ field: 'auth.providers.hub.clientSecret' }],
  });
  await succeeded(patch(github(2048)));
  await succeeded(patch({ auth: { magicLink: false } }));
  await succeeded(tenant.anonymous.get('/auth/jwks.json'));
});

test('a change that cannot be audited is not made', async () => {
  const other = await createTenant();
  const { admin, namespace } = other;
  await other.sql(`ALTER TABLE "${namespace}"._terrace_audit ADD CHECK (model <> 'terrace.settings')`);
  expect((await admin.patch('/settings', { auth: { magicLink: true } })).status).toBeGreaterThanOrEqual(500);
  expect((await admin.get('/settings')).body).toMatchObject({ auth: { magicLink: false } });
});

import { CompactSign, exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { eventually, succeeded, type TestTenant } from '../../support/index.ts';
import { me, outcome, serveOnLoopback, tenantWith } from './auth.fixture.ts';

const STANDARD = { iss: 'https://id.example.com/', aud: 'shop', sub: 'ext|1', exp: 4_000_000_000 };
const [trusted, untrusted] = [await generateKeyPair('ES256'), await generateKeyPair('ES256')];

let tenant: TestTenant;
let providerUrl: string;

beforeAll(async () => {
  const keys = JSON.stringify({ keys: [{ ...(await exportJWK(trusted.publicKey)), kid: 'one' }] });
  providerUrl = (
    await serveOnLoopback(({ url }, response) => response.writeHead(url === '/jwks' ? 200 : 503).end(keys))
  ).url;
  const mapping = { roles: 'realm_access.roles', claims: { orgId: 'https://example.com/org', absent: 'constructor' } };
  tenant = await tenantWith({
    externalJwt: { jwksUrl: `${providerUrl}/jwks`, issuer: STANDARD.iss, audience: 'shop', mapping },
  });
});

function sign(claims: object | string, key = trusted.privateKey) {
  const payload = typeof claims === 'string' ? claims : JSON.stringify({ ...STANDARD, ...claims });
  return new CompactSign(Buffer.from(payload)).setProtectedHeader({ alg: 'ES256', kid: 'one' }).sign(key);
}

test('a token becomes a user by the mapping, with every digit', async () => {
  const claims = { ...STANDARD, email: 'Ext@example.com', realm_access: { roles: ['editor', 7] }, roles: ['admin'] };
  const token = await sign(`${JSON.stringify(claims).slice(0, -1)},"https://example.com/org":9007199254740993}`);
  const shown = await tenant.anonymous.as(token).get('/auth/me');
  expect(shown.body).toMatchObject({ id: 'ext|1', email: 'ext@example.com', emailVerified: false, roles: ['editor'] });
  expect(shown.text).toContain('"claims":{"orgId":9007199254740993}');
  expect((await tenant.anonymous.as(await sign({ sub: 42 })).get('/auth/me')).body).toMatchObject({ id: '42' });
});

test.each([
  ['another audience', () => sign({ aud: 'other' })],
  ['another issuer', () => sign({ iss: 'https://other.example.com/' })],
  ['no expiry', () => sign({ exp: undefined })],
  ['a start in the future', () => sign({ nbf: 3_999_999_999 })],
  ['no subject', () => sign({ sub: undefined })],
  ['NUL in the subject', () => sign({ sub: 'a\0' })],
  ['another key', () => sign({}, untrusted.privateKey)],
  ['no signature', () => new UnsecuredJWT(STANDARD).encode()],
  ['an HMAC', () => new SignJWT(STANDARD).setProtectedHeader({ alg: 'HS256', kid: 'one' }).sign(Buffer.alloc(32))],
])('a token with %s is refused', async (_fault, token) => {
  expect(await me(tenant, await token())).toBe('401 invalid_token');
});

test('an expired token says so', async () => {
  expect(await me(tenant, await sign({ exp: 1 }))).toBe('401 token_expired');
});

test("it cannot manage the credentials of a local user with its id, and is shut out by that user's being disabled", async () => {
  const user = await tenant.user();
  const external = tenant.anonymous.as(await sign({ sub: user.id }));
  expect(await outcome(external.post('/auth/keys', { name: 'k', scopes: ['*'] }))).toBe('403 forbidden');
  await succeeded(tenant.admin.patch(`/users/${user.id}`, { disabled: true }));
  await eventually(async () => expect(await me(tenant, external.token)).toBe('401 invalid_token'));
});

test('a provider that is down is a 502, and one that is removed is not trusted', async () => {
  const token = await sign({});
  expect(await me(tenant, token)).toBe('200');
  await succeeded(tenant.admin.patch('/settings', { auth: { externalJwt: { jwksUrl: `${providerUrl}/down` } } }));
  expect(await me(tenant, token)).toBe('502 provider_failed');
  await succeeded(tenant.admin.patch('/settings', { auth: { externalJwt: null } }));
  expect(await me(tenant, token)).toBe('401 invalid_token');
});

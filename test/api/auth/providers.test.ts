import { createHash, randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { jest } from '@jest/globals';
import { Client, createTenant, onTier, succeeded, uniqueName, type TestTenant } from '../../support/index.ts';
import { APP, enableTotp, login, me, outcome, register, serveOnLoopback, type Session } from './auth.fixture.ts';

const CLIENT = { clientId: 'terrace', clientSecret: 'a client secret' };
const sha256 = (value: string) => createHash('sha256').update(value).digest('base64url');

let tenant: TestTenant;
/** The name that the person at the browser signs in under. */
let person: string;

beforeAll(async () => {
  tenant = await createTenant();
  const [issuer, github] = [
    await startOidcProvider(),
    (await serveOnLoopback((...call) => void answerAsGithub(...call))).url,
  ];
  const providers = {
    sso: { kind: 'oidc', issuer, ...CLIENT },
    github: { kind: 'github', baseUrl: github, apiUrl: `${github}/api`, ...CLIENT },
    broken: { kind: 'oidc', issuer: github, ...CLIENT },
  };
  await succeeded(tenant.admin.patch('/settings', { auth: { redirectUrls: [APP], providers } }));
});

const profile = () => ({
  email: `${person.replace('unverified-', '')}@example.com`,
  verified: !person.startsWith('unverified-'),
});

async function startOidcProvider() {
  // It warns at length that it is set up for development.
  jest.spyOn(console, 'warn').mockImplementation(() => undefined);
  const { default: Provider } = await import('oidc-provider');
  const { server, url } = await serveOnLoopback();
  const redirect_uris = [`${tenant.url}/auth/providers/sso/callback`];
  const provider = new Provider(url, {
    clients: [{ client_id: CLIENT.clientId, client_secret: CLIENT.clientSecret, redirect_uris }],
    pkce: { required: () => true },
    claims: { email: ['email', 'email_verified'] },
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_context: unknown, sub: string) => ({
      accountId: sub,
      claims: () => ({ sub, email: profile().email, email_verified: profile().verified }),
    }),
  });
  const serve = provider.callback();
  const consent = async (request: IncomingMessage, response: ServerResponse) => {
    const grant = new provider.Grant({ accountId: person, clientId: CLIENT.clientId });
    grant.addOIDCScope('openid email');
    const result = { login: { accountId: person }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(request, response, result);
  };
  server.on(
    'request',
    (request, response) => void (request.url?.startsWith('/interaction') ? consent : serve)(request, response),
  );
  return url;
}

const githubIds = new Map<string, number>();
let githubChallenge: string | null;

async function answerAsGithub(request: IncomingMessage, response: ServerResponse) {
  const { pathname, searchParams: query } = new URL(request.url!, 'http://127.0.0.1');
  const json = (value: unknown) => response.setHeader('content-type', 'application/json').end(JSON.stringify(value));
  if (pathname === '/login/oauth/authorize') {
    githubChallenge = query.get('code_challenge');
    return response
      .writeHead(302, { location: `${query.get('redirect_uri')}?code=good&state=${query.get('state')}` })
      .end();
  }
  if (pathname === '/login/oauth/access_token') {
    const form = Object.fromEntries(new URLSearchParams(await text(request)));
    const good =
      form.code === 'good' &&
      form.client_secret === CLIENT.clientSecret &&
      sha256(form.code_verifier!) === githubChallenge;
    return json(good ? { access_token: 'gho_1' } : { error: 'bad_verification_code' });
  }
  if (request.headers.authorization !== 'Bearer gho_1') return response.writeHead(401).end('private words');
  if (!githubIds.has(person)) githubIds.set(person, githubIds.size + 1);
  return json(pathname === '/api/user' ? { id: githubIds.get(person) } : [{ ...profile(), primary: true }]);
}

/** Follows redirects between the loopback servers as a browser would, and stops short of the app. */
async function browse(name: string, who: string, tamper = (url: URL) => url) {
  person = who;
  const codeVerifier = randomBytes(32).toString('base64url');
  const cookies = new Map<string, string>();
  let url = new URL(
    `${tenant.url}/auth/providers/${name}/start?redirectTo=${APP}&codeChallenge=${sha256(codeVerifier)}`,
  );
  while (url.hostname === '127.0.0.1') {
    if (url.pathname.endsWith('/callback')) url = tamper(url);
    const response = await new Client(url.origin).get(url.pathname + url.search, undefined, {
      cookie: [...cookies.values()].join('; '),
    });
    for (const cookie of response.headers['set-cookie'] ?? [])
      cookies.set(cookie.split('=')[0]!, cookie.split(';')[0]!);
    if (!response.headers.location) return { response, codeVerifier };
    url = new URL(response.headers.location, url);
  }
  expect(url.href.split('#')[0]).toBe(APP);
  const fragment = new URLSearchParams(url.hash.slice(1));
  return { code: fragment.get('code'), error: fragment.get('error'), codeVerifier };
}

const exchange = ({ code, codeVerifier }: { code?: string | null; codeVerifier: string }) =>
  tenant.anonymous.post<Session>('/auth/providers/exchange', { code, codeVerifier });

const withParameter = (name: string, value: string) => (url: URL) => {
  url.searchParams.set(name, value);
  return url;
};

describe.each(['sso', 'github'])('%s', (name) => {
  const signIn = async (who: string) => exchange(await browse(name, who));

  test('adds a verified user on the first visit, and finds them again under any address', async () => {
    const who = uniqueName();
    const { user, accessToken } = await succeeded(signIn(who));
    expect(user).toMatchObject({ email: `${who}@example.com`, emailVerified: true, hasPassword: false });
    expect(await me(tenant, accessToken)).toBe('200');
    await succeeded(tenant.admin.patch(`/users/${user.id}`, { email: `moved-${who}@example.com` }));
    expect((await signIn(who)).body.user.id).toBe(user.id);
  });

  test("adds nobody past the tier's quota, and still finds those who are in", async () => {
    const who = uniqueName();
    await succeeded(signIn(who));
    await onTier(tenant, { limits: { users: 1 } });
    const outcomes = [await outcome(signIn(uniqueName())), await outcome(signIn(who))];
    await onTier(tenant, {});
    expect(outcomes).toEqual(['403 quota_exceeded', '200']);
  });

  test('its code works once, and only with the verifier of the app that began', async () => {
    const result = await browse(name, uniqueName());
    expect(await outcome(exchange({ ...result, codeVerifier: 'x'.repeat(43) }))).toBe('401 invalid_token');
    expect([await outcome(exchange(result)), await outcome(exchange(result))]).toEqual(['200', '401 invalid_token']);
  });

  test('joins an existing user only on an address that it has verified, and not past their second factor', async () => {
    const who = uniqueName();
    const user = await tenant.user({ email: `${who}@example.com` });
    const impostor = (await signIn(`unverified-${who}`)).body.user;
    expect(impostor.email).toBeNull();
    expect(impostor.id).not.toBe(user.id);
    expect((await signIn(who)).body.user.id).toBe(user.id);
    await enableTotp(user);
    expect(await outcome(signIn(who))).toBe('401 totp_required');
  });

  test('throws out someone who had registered the address without owning it', async () => {
    const who = uniqueName();
    const squatter = await register(tenant, `${who}@example.com`);
    await succeeded(signIn(who));
    expect(await me(tenant, squatter.accessToken)).toBe('401 invalid_token');
    expect(await outcome(login(tenant, `${who}@example.com`))).toBe('401 invalid_credentials');
  });

  test('a forged state or code, or a refusal, signs nobody in', async () => {
    const forged = await browse(name, uniqueName(), withParameter('state', 'v1.forged'));
    expect(await outcome(forged.response!)).toBe('400 invalid_parameter');
    expect(await browse(name, uniqueName(), withParameter('code', 'bad'))).toMatchObject({
      code: null,
      error: 'provider_failed',
    });
    expect(await browse(name, uniqueName(), withParameter('error', 'access_denied'))).toMatchObject({
      code: null,
      error: 'access_denied',
    });
  });
});

test('a start is refused for an unlisted redirect, an unknown provider, or one that fails', async () => {
  const start = (name: string, to = APP) =>
    tenant.anonymous.get(`/auth/providers/${name}/start?redirectTo=${to}&codeChallenge=${sha256('')}`);
  expect(await outcome(start('sso', 'https://evil.example/'))).toBe('422 validation_failed');
  expect(await outcome(start('constructor'))).toBe('404 not_found');
  const failed = await start('broken');
  expect(await outcome(failed)).toBe('502 provider_failed');
  expect(failed.text).not.toContain('private words');
});

test('closed registration holds for providers too', async () => {
  await succeeded(tenant.admin.patch('/settings', { auth: { registration: false } }));
  expect(await outcome(exchange(await browse('github', uniqueName())))).toBe('403 feature_disabled');
});

test('a provider is unlinked only by one who has another way in, and stays so until they relink it', async () => {
  await succeeded(tenant.admin.patch('/settings', { auth: { registration: null } }));
  const who = uniqueName();
  const signIn = async () => exchange(await browse('github', who));
  const { accessToken, user } = await succeeded(signIn());
  const unlink = { provider: 'github' };
  expect(await outcome(tenant.anonymous.as(accessToken).post('/auth/providers/unlink', unlink))).toBe('409 conflict');

  const currentPassword = 'a password at last';
  await succeeded(tenant.admin.patch(`/users/${user.id}`, { password: currentPassword }));
  const client = tenant.anonymous.as((await succeeded(login(tenant, user.email!, currentPassword))).accessToken);
  expect((await client.get('/auth/providers')).body).toMatchObject({ items: [unlink] });
  expect(await outcome(client.post('/auth/providers/unlink', unlink))).toBe('422 validation_failed');
  await succeeded(client.post('/auth/providers/unlink', { ...unlink, currentPassword }));
  expect(await outcome(signIn())).toBe('403 forbidden');
  await succeeded(client.post('/auth/providers/relink', { ...unlink, currentPassword }));
  expect((await signIn()).body.user.id).toBe(user.id);
});

import { routeTable } from '#control-plane';
import { createTenant, operator, shared, signUp, succeeded } from '../../support/index.ts';
import { enableTotp, newEmail, nextMail, outcome, PASSWORD } from '../auth/auth.fixture.ts';
import { asOperator, terraceWith } from '../cli/cli.fixture.ts';
import { Browser } from './browser.fixture.ts';

async function signedUp() {
  const [browser, email] = [new Browser(), newEmail()];
  await succeeded(browser.post('/session/signup', { email, password: PASSWORD }));
  return Object.assign(browser, { email });
}

const kindOf = async (browser: Browser) => (await succeeded(browser.get('/session'))).kind;
const tokenIn = (link: string) => new URLSearchParams(new URL(link).hash.slice(1)).get('token');

test('a browser signs up, works, and signs out, and no script ever sees a token', async () => {
  const [browser, email] = [new Browser(), newEmail()];
  expect((await browser.get('/session')).body).toEqual({
    kind: 'anonymous',
    operator: false,
    account: null,
    expiresAt: null,
  });

  const { status, headers, body } = await browser.post('/session/signup', { email, password: PASSWORD });
  expect(status).toBe(201);
  expect(body).toEqual({
    kind: 'account',
    operator: false,
    account: expect.objectContaining({ email }),
    expiresAt: expect.any(String),
  });
  const name = `terrace_session_${new URL(shared.controlUrl).port}`;
  expect(headers['set-cookie']).toEqual([
    expect.stringMatching(new RegExp(`^${name}=[\\w.-]+; Max-Age=259\\d{4}; HttpOnly; SameSite=Strict; Path=/v1$`)),
  ]);
  expect((await browser.get('/session')).body).toEqual(body);
  expect(await outcome(browser.post('/account/tokens', { name: 'laptop' }))).toBe('201');
  expect((await browser.get('/account/sessions')).body.items).toMatchObject([{ current: true }]);
  expect(await outcome(operator.as(browser.cookie!.split('=')[1]).get('/account'))).toBe('401 invalid_token');

  const copy = new Browser(browser.cookie);
  expect(await outcome(browser.delete('/session'))).toBe('204');
  expect(browser.cookie).toBeUndefined();
  expect([await outcome(copy.get('/account')), await kindOf(copy)]).toEqual(['401 invalid_token', 'anonymous']);
  expect(await outcome(copy.delete('/session'))).toBe('204');
});

test('a second factor stands between the password and the cookie, and signing in again ends the earlier session', async () => {
  const browser = await signedUp();
  const earlier = new Browser(browser.cookie);
  await succeeded(browser.post('/account/email/send-verification', { email: browser.email }));
  await succeeded(browser.post('/account/email/verify', { token: (await nextMail(browser.email, 'Verify')).token }));
  const { nextCode } = await enableTotp(browser, '/account');

  const asked = await browser.post('/session', { email: browser.email, password: PASSWORD });
  expect([asked.body.code, asked.headers['set-cookie']]).toEqual(['totp_required', undefined]);
  await succeeded(browser.post('/session/totp', { challenge: asked.body.challenge, code: nextCode }));
  expect([await kindOf(browser), await kindOf(earlier)]).toEqual(['account', 'anonymous']);
});

describe('another origin', () => {
  const ELSEWHERE = {
    'a form, which can add no header': { 'x-terrace-csrf': undefined, origin: undefined, 'sec-fetch-site': undefined },
    'the runtime, which is the same site': { origin: shared.runtimeUrl, 'sec-fetch-site': 'same-site' },
    'the runtime, in a browser that sends only Origin': { origin: shared.runtimeUrl, 'sec-fetch-site': undefined },
    'a sandboxed page': { origin: 'null', 'sec-fetch-site': undefined },
    'another site': { origin: 'https://elsewhere.example', 'sec-fetch-site': 'cross-site' },
  };
  const unsafe = routeTable().filter(
    (spec) => spec.method !== 'GET' && (spec.access !== 'public' || spec.path.startsWith('/session')),
  );

  test.each(Object.entries(ELSEWHERE))('can change nothing, nor sign a browser in or out: %s', async (_, headers) => {
    const browser = await signedUp();
    const answers = await Promise.all(
      unsafe.map(
        async ({ method, path }) =>
          `${method} ${path} ${await outcome(browser.request(method, path, undefined, headers))}`,
      ),
    );
    expect(answers.filter((answer) => !answer.endsWith('403 cross_origin'))).toEqual([]);
    expect(await kindOf(browser)).toBe('account');
    const credentials = { email: browser.email, password: PASSWORD };
    expect(await outcome(new Browser().post('/session', credentials, headers))).toBe('403 cross_origin');
    expect(await outcome(browser.post('/account/email/verify', { token: 'tot_any' }, headers))).toBe(
      '403 cross_origin',
    );
  });

  test('can read nothing, is granted no preflight, and gains nothing by planting a cookie', async () => {
    const [browser, planter] = await Promise.all([signedUp(), signedUp()]);
    const fromRuntime = { origin: undefined, 'sec-fetch-site': 'same-site' };
    expect(await outcome(browser.get('/account', undefined, fromRuntime))).toBe('403 cross_origin');
    const typedIn = { origin: undefined, 'x-terrace-csrf': undefined, 'sec-fetch-site': 'none' };
    expect(await outcome(browser.get('/account', undefined, typedIn))).toBe('200');

    const asking = { origin: shared.runtimeUrl, 'access-control-request-method': 'POST' };
    const { headers } = await browser.request('OPTIONS', '/session', undefined, asking);
    expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
    expect(await outcome(new Browser(`${planter.cookie}; ${browser.cookie}`).get('/account'))).toBe(
      '401 invalid_token',
    );
    expect(await outcome(new Browser(`${browser.cookie!.slice(0, -8)}AAAAAAAA`).get('/account'))).toBe(
      '401 invalid_token',
    );
  });

  test('is no concern of a bearer token, which also outranks a cookie', async () => {
    const [browser, account] = await Promise.all([signedUp(), signUp()]);
    const headers = { cookie: browser.cookie!, origin: 'https://elsewhere.example', 'sec-fetch-site': 'cross-site' };
    expect((await account.get('/account', undefined, headers)).body.email).toBe(account.email);
    expect(await outcome(account.post('/logout', undefined, headers))).toBe('204');
    expect(await kindOf(browser)).toBe('account');
  });
});

test("mails link to the console's pages, whose requests work with the cookie", async () => {
  const [browser, tenant] = await Promise.all([signedUp(), createTenant()]);
  const { email } = browser;
  const mailed = async (subject: string, page: string) => {
    const lines = (await nextMail(email, subject)).text.split('\n');
    const token = tokenIn(lines.find((line) => line.startsWith(`${shared.controlUrl}${page}#`))!)!;
    expect(lines.filter((line) => line.endsWith(token))).toHaveLength(2);
    return token;
  };

  await succeeded(browser.post('/account/email/send-verification', { email }));
  const verified = await browser.post('/account/email/verify', { token: await mailed('Verify', '/verify-email') });
  expect(verified.body).toMatchObject({ emailVerified: true });

  await succeeded(tenant.admin.post('/members', { email, role: 'viewer' }));
  await succeeded(browser.post('/account/memberships', { token: await mailed('An invitation', '/invitation') }));
  expect((await browser.get('/tenants')).body.items).toMatchObject([{ slug: tenant.slug, role: 'viewer' }]);
  expect((await browser.get(`/tenants/${tenant.slug}`)).body.role).toBe('viewer');

  await succeeded(browser.post('/account/password/forgot', { email }));
  const reset = { token: await mailed('Reset', '/reset-password'), password: 'another long password' };
  await succeeded(browser.post('/account/password/reset', reset));
  expect(await kindOf(browser)).toBe('anonymous');
});

test('the operator token is exchanged for a session, which makes no links and ends at sign-out', async () => {
  const browser = new Browser();
  expect(await outcome(browser.post('/session/operator', { token: 'a guess' }))).toBe('401 invalid_credentials');
  const entered = await browser.post('/session/operator', { token: shared.operatorToken });
  expect(entered.body).toMatchObject({ kind: 'operator', operator: true, account: null });
  const { items } = await succeeded(browser.get(`/activity?requestId=${entered.headers.get('x-request-id')}`));
  expect(items).toMatchObject([{ actor: { type: 'operator' }, input: { body: { token: '[redacted]' } } }]);
  expect(await outcome(browser.get('/clusters'))).toBe('200');
  expect(await outcome(browser.get('/account'))).toBe('403 forbidden');
  expect(await outcome(browser.post('/session/links'))).toBe('403 forbidden');

  const copy = new Browser(browser.cookie);
  await succeeded(browser.delete('/session'));
  expect(await outcome(copy.get('/clusters'))).toBe('401 invalid_token');
});

test('terrace console prints a link that signs one browser in, and for an account only the address', async () => {
  const { token: TERRACE_TOKEN } = await signUp();
  const [{ url }, plain] = await Promise.all(
    [asOperator, { ...asOperator, TERRACE_TOKEN }].map((env) => terraceWith(env).json('console')),
  );
  expect(plain).toEqual({ url: shared.controlUrl, expiresAt: null });
  expect(url).toMatch(`${shared.controlUrl}/login/operator#token=`);
  const racing = [1, 2, 3].map(() => outcome(new Browser().post('/session/operator', { token: tokenIn(url) })));
  expect((await Promise.all(racing)).map((each) => each.slice(0, 3)).toSorted()).toEqual(['200', '401', '401']);
});

test('anyone may ask what the installation offers', async () => {
  const { controlUrl, runtimeUrl } = shared;
  expect((await operator.as(undefined).get('/install')).body).toEqual({
    version: expect.stringMatching(/^\d+\.\d+\.\d+/),
    signup: true,
    requireVerifiedEmail: false,
    totp: true,
    mail: 'folder',
    controlUrl,
    runtimeUrl,
    baseDomain: 'localhost',
  });
});

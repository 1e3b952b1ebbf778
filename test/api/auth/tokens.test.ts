import { createLocalJWKSet, decodeJwt, jwtVerify, SignJWT, UnsecuredJWT, type JSONWebKeySet } from 'jose';
import { createTenant, eventually, operator, signUp, succeeded, type TestTenant } from '../../support/index.ts';
import { login, me, outcome, PASSWORD, tenantWith, type Session } from './auth.fixture.ts';

let tenant: TestTenant;
beforeAll(async () => {
  tenant = await tenantWith({ refreshGraceSeconds: 60 });
});

const refresh = (refreshToken: string, at = tenant) => at.anonymous.post<Session>('/auth/refresh', { refreshToken });

describe('refresh tokens', () => {
  test('tabs that refresh at once all stay signed in, on one successor', async () => {
    const user = await tenant.user();
    const tabs = await Promise.all([1, 2, 3, 4].map(() => succeeded(refresh(user.refreshToken))));
    const successors = new Set(tabs.map((tab) => tab.refreshToken));
    expect(successors.size).toBe(1);
    expect(successors).not.toContain(user.refreshToken);
    for (const tab of tabs) expect(await me(tenant, tab.accessToken)).toBe('200');
    expect(await outcome(refresh(tabs[0]!.refreshToken))).toBe('200');
  });

  test.each(['after the grace period', 'after its successor was used'])('reuse %s ends that session', async (when) => {
    const user = await tenant.user();
    const other = (await login(tenant, user.email)).body;
    let latest = (await refresh(user.refreshToken)).body;
    if (when.includes('successor')) latest = (await refresh(latest.refreshToken)).body;
    else await tenant.sql(`UPDATE "${tenant.namespace}"._terrace_sessions SET refreshed_at = now() - interval '61 s'`);
    expect(await outcome(refresh(user.refreshToken))).toBe('401 invalid_token');
    expect(await outcome(refresh(latest.refreshToken))).toBe('401 invalid_token');
    expect(await me(tenant, latest.accessToken)).toBe('401 invalid_token');
    expect(await me(tenant, other.accessToken)).toBe('200');
  });

  test('one made up from a known session id ends nothing', async () => {
    const user = await tenant.user();
    const body = Buffer.from(`${user.id} ${decodeJwt(user.token!).sid} 7`).toString('base64url');
    for (const forged of [`trt_${body}.${user.refreshToken.split('.')[1]}`, 'trt_', '\0', user.token!])
      expect(await outcome(refresh(forged))).toBe('401 invalid_token');
    expect(await me(tenant, user.refreshToken)).toBe('401 invalid_token');
    expect(await outcome(refresh(user.refreshToken))).toBe('200');
  });

  test('an expired session is over', async () => {
    const user = await tenant.user();
    await tenant.sql(`UPDATE "${tenant.namespace}"._terrace_sessions SET expires_at = now() WHERE user_id = $1`, [
      user.id,
    ]);
    expect(await outcome(refresh(user.refreshToken))).toBe('401 invalid_token');
    expect(await me(tenant, user.token)).toBe('401 invalid_token');
  });
});

describe('sessions', () => {
  test('logout works by either token, and twice', async () => {
    const [first, second] = [await tenant.user(), await tenant.user()];
    const byRefresh = () => outcome(tenant.anonymous.post('/auth/logout', { refreshToken: first.refreshToken }));
    expect([await byRefresh(), await byRefresh(), await outcome(second.post('/auth/logout'))]).toEqual([
      '204',
      '204',
      '204',
    ]);
    for (const user of [first, second]) {
      expect(await me(tenant, user.token)).toBe('401 invalid_token');
      expect(await outcome(refresh(user.refreshToken))).toBe('401 invalid_token');
    }
    expect(await outcome(tenant.anonymous.post('/auth/logout'))).toBe('401 unauthenticated');
  });

  test("users list and revoke their own, and nobody else's", async () => {
    const [user, stranger] = [await tenant.user(), await tenant.user()];
    const credentials = { email: user.email, password: PASSWORD };
    const phone = await succeeded(
      tenant.anonymous.post<Session>('/auth/login', credentials, { 'user-agent': 'Phone' }),
    );
    const { items } = await succeeded(user.get<{ items: { id: string }[] }>('/auth/sessions'));
    expect(items).toMatchObject([{ userAgent: 'Phone', method: 'password', current: false }, { current: true }]);
    expect(await outcome(stranger.delete(`/auth/sessions/${items[0]!.id}`))).toBe('404 not_found');
    expect(await outcome(user.delete('/auth/sessions/%00'))).toBe('404 not_found');
    expect(await outcome(user.delete(`/auth/sessions/${items[0]!.id}`))).toBe('204');
    expect(await me(tenant, phone.accessToken)).toBe('401 invalid_token');

    const tablet = (await login(tenant, user.email)).body;
    await succeeded(user.delete('/auth/sessions'));
    expect([await me(tenant, tablet.accessToken), await me(tenant, user.token)]).toEqual(['401 invalid_token', '200']);
  });
});

describe('access tokens', () => {
  const keySet = () => succeeded(tenant.anonymous.get<JSONWebKeySet>('/auth/jwks.json'));

  test('verify against the published keys, which hold nothing private', async () => {
    const [user, keys] = [await tenant.user(), await keySet()];
    const { payload } = await jwtVerify(user.token!, createLocalJWKSet(keys), { issuer: `urn:terrace:${tenant.id}` });
    expect(payload.sub).toBe(user.id);
    expect(Object.keys(keys.keys[0]!).sort()).toEqual(['alg', 'crv', 'kid', 'kty', 'use', 'x']);
  });

  test('are refused when unsigned, signed with the public key, or altered', async () => {
    const [user, victim, { keys }] = [await tenant.user(), await tenant.user(), await keySet()];
    const claims = decodeJwt(victim.token!);
    const [header, , signature] = user.token!.split('.');
    const forgeries = [
      new UnsecuredJWT(claims).encode(),
      await new SignJWT(claims)
        .setProtectedHeader({ alg: 'HS256', typ: 'at+jwt', kid: keys[0]!.kid })
        .sign(Buffer.from(keys[0]!.x!, 'base64url')),
      [header, victim.token!.split('.')[1], signature].join('.'),
      '..',
    ];
    for (const forgery of forgeries) expect(await me(tenant, forgery)).toBe('401 invalid_token');
    expect([await me(tenant, undefined), await me(tenant, tenant.key)]).toEqual([
      '401 unauthenticated',
      '403 forbidden',
    ]);
  });

  test('outlive a rotation of keys, but not a revocation, from which a refresh recovers', async () => {
    const before = await tenant.user();
    await succeeded(tenant.admin.post('/signing-keys/rotate'));
    const after = await tenant.user();
    expect([await me(tenant, before.token), await me(tenant, after.token)]).toEqual(['200', '200']);
    expect((await keySet()).keys).toHaveLength(2);

    await succeeded(tenant.admin.post('/signing-keys/rotate', { revoke: true }));
    for (const { token } of [before, after]) expect(await me(tenant, token)).toBe('401 invalid_token');
    expect(await me(tenant, (await refresh(before.refreshToken)).body.accessToken)).toBe('200');
  });

  test('expire, and can be sent along with a refresh when they have', async () => {
    const user = await (await tenantWith({ accessTokenSeconds: 1 })).user();
    await eventually(async () => expect(await outcome(user.get('/auth/me'))).toBe('401 token_expired'));
    expect(await outcome(user.post('/auth/refresh', { refreshToken: user.refreshToken }))).toBe('200');
  });
});

test("a tenant's tokens are worthless in another, on the control plane, and in a new tenant with its slug", async () => {
  const home = await createTenant();
  const user = await home.user();
  const { key } = await succeeded(user.post<{ key: string }>('/auth/keys', { name: 'k', scopes: ['*'] }));
  expect([await me(home, user.token), await me(home, key)]).toEqual(['200', '200']);
  await succeeded(home.admin.delete('?purge=true&wait=true'));

  for (const elsewhere of [tenant, await createTenant({ slug: home.slug })]) {
    await succeeded(elsewhere.admin.post('/users', { id: user.id, email: user.email }));
    for (const token of [user.token, key]) expect(await me(elsewhere, token)).toBe('401 invalid_token');
    expect(await outcome(refresh(user.refreshToken, elsewhere))).toBe('401 invalid_token');
  }
  expect(await outcome(operator.as((await tenant.user()).token).get('/tenants'))).toBe('401 invalid_token');
  expect(await me(tenant, (await signUp()).token)).toBe('401 invalid_token');
});

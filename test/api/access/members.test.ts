import { createTenant, inRegistry, operator, signUp, succeeded } from '../../support/index.ts';
import type { Client, TestAccount, TestTenant } from '../../support/index.ts';
import { nextMail, outcome } from '../auth/auth.fixture.ts';

let tenant: TestTenant;
let owner: TestAccount;
beforeAll(async () => {
  owner = await signUp();
  tenant = await createTenant({ owner });
});

const as = (account: Client) => tenant.admin.as(account.token);
const pathOf = async (account: Client) => `/members/${(await succeeded(account.get<{ id: string }>('/account'))).id}`;
const accept = (account: Client, token: string) => outcome(account.post('/account/memberships', { token }));
const leave = (account: Client) => outcome(account.delete(`/account/memberships/${tenant.slug}`));

async function invite(role: string, inviter: Client = owner) {
  const account = await signUp();
  const { id } = await succeeded(as(inviter).post<{ id: string }>('/members', { email: account.email, role }));
  const [token] = /tin_[\w-]+/.exec((await nextMail(account.email, 'An invitation')).text)!;
  return { account, id, token };
}

async function join(role: string) {
  const { account, token } = await invite(role);
  expect(await accept(account, token)).toBe('201');
  return account;
}

test('an invitation takes its token and its address, and works once', async () => {
  const { account, token } = await invite('viewer');
  expect(await outcome(as(account).get('/members'))).toBe('404 tenant_not_found');
  expect(await accept(await signUp(), token)).toBe('403 forbidden');
  expect((await Promise.all([accept(account, token), accept(account, token)])).sort()).toEqual([
    '201',
    '404 not_found',
  ]);
  expect((await as(account).get('/members')).body).toMatchObject({
    items: [
      { email: owner.email, role: 'owner' },
      { email: account.email, role: 'viewer' },
    ],
  });
  expect(await outcome(as(owner).post('/members', { email: account.email, role: 'admin' }))).toBe('409 already_exists');
  expect((await as(owner).get('/activity')).text).not.toContain(token);
  expect(await leave(account)).toBe('204');
  expect(await outcome(as(account).get('/members'))).toBe('404 tenant_not_found');
});

test('it ends when withdrawn, when it expires, and when its sender is demoted', async () => {
  const admin = await join('admin');
  const all = [await invite('viewer'), await invite('viewer'), await invite('admin', admin)] as const;
  await succeeded(as(owner).delete(`/invitations/${all[0].id}`));
  await inRegistry('UPDATE terrace.invitations SET expires_at = now() WHERE id = $1', [all[1].id]);
  await succeeded(as(owner).patch(await pathOf(admin), { role: 'viewer' }));
  for (const { account, token } of all) expect(await accept(account, token)).toBe('404 not_found');
  expect((await as(owner).get('/invitations')).body).toMatchObject({ items: [] });
});

test('an admin cannot make or remove owners, and a service key manages nobody', async () => {
  const admin = await join('admin');
  const service = operator.as(tenant.key);
  const attempts = [
    as(admin).post('/members', { email: 'someone@example.com', role: 'owner' }),
    as(admin).patch(await pathOf(admin), { role: 'owner' }),
    as(admin).patch(await pathOf(owner), { role: 'viewer' }),
    as(admin).delete(await pathOf(owner)),
    as(service).post('/members', { email: 'someone@example.com', role: 'viewer' }),
    as(service).delete(await pathOf(admin)),
  ];
  expect(await Promise.all(attempts.map(outcome))).toEqual(Array(6).fill('403 forbidden'));
});

describe('a personal token', () => {
  const tokenWith = (fields: object) =>
    owner.post<{ token: string; expiresAt: string }>('/account/tokens', { name: 'ci', ...fields });
  const scoped = async (scope: string) => tenant.admin.as((await succeeded(tokenWith({ scopes: [scope] }))).token);

  test.each([null, '2999-01-01T00:00:00Z'])('cannot last until %s', async (expiresAt) => {
    expect(await outcome(tokenWith({ expiresAt }))).toBe('422 validation_failed');
  });

  test('with the scope read changes nothing', async () => {
    const reader = await scoped('read');
    expect(await outcome(reader.get('/settings'))).toBe('200');
    expect(await outcome(reader.patch('/settings', {}))).toBe('403 forbidden');
  });

  test('gives no access that outlives it, not even through a key, without the scope credentials', async () => {
    const { token, expiresAt } = await succeeded(tokenWith({}));
    const key = await succeeded(tenant.admin.as(token).post<{ key: string }>('/keys', { name: 'k' }));
    expect(key).toMatchObject({ expiresAt });
    const lasting = { name: 'k', expiresAt: null };
    for (const bearer of [token, key.key])
      expect(await outcome(tenant.admin.as(bearer).post('/keys', lasting))).toBe('403 forbidden');
    const invitation = { email: 'someone@example.com', role: 'viewer' };
    expect(await outcome(tenant.admin.as(token).post('/members', invitation))).toBe('403 forbidden');
    expect((await (await scoped('credentials')).post('/keys', lasting)).body).toMatchObject(lasting);
  });
});

test('the last owner stays, even when two leave at once', async () => {
  expect(await outcome(as(owner).patch(await pathOf(owner), { role: 'admin' }))).toBe('409 conflict');
  const second = await join('owner');
  expect((await Promise.all([owner, second].map(leave))).sort()).toEqual(['204', '409 conflict']);
});

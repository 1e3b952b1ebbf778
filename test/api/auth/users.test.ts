import { createTenant, eventually, succeeded, type Client, type TestTenant } from '../../support/index.ts';
import { login, me, newEmail, outcome, PASSWORD, register } from './auth.fixture.ts';

const SCHEMA = `
auth Principal {
  orgId BigInt?
  teams String[]
}

role viewer {
  permissions = ["note.read"]
}

role editor {
  inherits = [viewer]
}

model Note {
  id    Int     @id
  orgId BigInt?
  email String?

  @@allow("read", orgId == auth().orgId || email == auth().email || hasPerm("note.read"))
}

model Secret {
  id Int @id

  @@allow("read", auth() != null)
}`;

let tenant: TestTenant;
beforeAll(async () => {
  tenant = await createTenant({ schema: SCHEMA });
  await tenant.sql(`INSERT INTO "${tenant.namespace}"."Note"
                    VALUES (1, 9007199254740992, NULL), (2, 9007199254740993, NULL), (3, NULL, 'named@example.com')`);
});

const notes = async (client: Client) =>
  (await succeeded(client.get<{ items: { id: number }[] }>('/api/note'))).items.map(({ id }) => id);

describe('what policies see', () => {
  test('a claim keeps every digit, in the policy and when shown', async () => {
    const user = await tenant.user();
    const changed = await tenant.admin.patch(`/users/${user.id}`, '{"claims": {"orgId": 9007199254740993}}');
    for (const { text } of [changed, await tenant.admin.get(`/users?search=${user.email}`), await user.get('/auth/me')])
      expect(text).toContain('"claims":{"orgId":"9007199254740993"}');
    expect(await notes(user)).toEqual([2]);
  });

  test('an address counts only once it is verified or an admin has set it', async () => {
    const email = 'named@example.com';
    const { user, accessToken } = await register(tenant, email);
    const client = tenant.anonymous.as(accessToken);
    expect(await notes(client)).toEqual([]);
    await succeeded(tenant.admin.patch(`/users/${user.id}`, { email }));
    await eventually(async () => expect(await notes(client)).toEqual([3]));
  });

  test('a role brings the permissions of those it inherits, and goes with no new token', async () => {
    const user = await tenant.user({ roles: ['editor'] });
    expect(await notes(user)).toEqual([1, 2, 3]);
    await succeeded(tenant.admin.patch(`/users/${user.id}`, { roles: [] }));
    await eventually(async () => expect(await notes(user)).toEqual([]));
  });

  test("a key's scopes narrow what its user may do, and widen nothing", async () => {
    const [viewer, nobody] = [await tenant.user({ roles: ['viewer'] }), await tenant.user()];
    const keyOf = async (user: Client) =>
      user.as((await succeeded(user.post<{ key: string }>('/auth/keys', { name: 'k', scopes: ['note.read'] }))).key);
    const script = await keyOf(viewer);
    expect(await notes(script)).toEqual([1, 2, 3]);
    await tenant.sql(`INSERT INTO "${tenant.namespace}"."Secret" VALUES (1)`);
    expect((await viewer.get('/api/secret')).body).toMatchObject({ items: [{ id: 1 }] });
    expect((await script.get('/api/secret')).body).toMatchObject({ items: [] });
    expect(await outcome(script.get('/api/secret/1'))).toBe('404 not_found');
    expect(await notes(await keyOf(nobody))).toEqual([]);
  });

  test('a logout applies to the very next request', async () => {
    const user = await tenant.user();
    await notes(user);
    await succeeded(user.post('/auth/logout'));
    expect(await outcome(user.get('/api/note'))).toBe('401 invalid_token');
  });

  test('changes that no notification announces still reach a warm cache', async () => {
    const [demoted, disabled, owner] = [
      await tenant.user({ roles: ['viewer'] }),
      await tenant.user(),
      await tenant.user(),
    ];
    const { key } = await succeeded(owner.post<{ key: string }>('/auth/keys', { name: 'k', scopes: ['*'] }));
    const revoked = [disabled, owner, owner.as(key)];
    const bystander = await tenant.user({ roles: ['viewer'] });
    await Promise.all([demoted, bystander, ...revoked].map(notes));
    const system = `"${tenant.namespace}"._terrace`;
    await tenant.sql(`UPDATE ${system}_users SET roles = '{}', disabled = id = '${disabled.id}'
                       WHERE id IN ('${demoted.id}', '${disabled.id}');
                      DELETE FROM ${system}_sessions WHERE user_id = '${owner.id}';
                      DELETE FROM ${system}_credentials WHERE user_id = '${owner.id}'`);
    await eventually(async () => {
      expect(await notes(demoted)).toEqual([]);
      for (const client of revoked) expect(await outcome(client.get('/api/note'))).toBe('401 invalid_token');
    });
    expect(await notes(bystander)).not.toEqual([]);
  });
});

describe('administering users', () => {
  test.each([
    ['claims.orgId', { claims: { orgId: 'many' } }],
    ['claims.orgid', { claims: { orgid: 1 } }],
    ['claims.teams', { claims: { teams: 'red' } }],
    ['claims.id', { claims: { id: 'someone else' } }],
    ['passwordHash', { passwordHash: `$2b$31$${'a'.repeat(53)}` }],
    ['passwordHash', { passwordHash: `$2b$10$${'a'.repeat(53)}`, password: PASSWORD }],
    ['id', { id: '../x' }],
  ])('a bad %s is refused by name', async (field, changes) => {
    expect((await tenant.admin.post('/users', { email: newEmail(), ...changes })).body).toMatchObject({
      status: 422,
      errors: [{ field }],
    });
  });

  test('with no auth block, any claims are plain data', async () => {
    const bare = await createTenant();
    const claims = '{"__proto__":{"a":1},"isLosslessNumber":true,"n":0.1234567890123456789012}';
    expect((await bare.admin.post('/users', `{"email":"a@example.com","claims":${claims}}`)).text).toContain(claims);
    const tooMuch = { email: newEmail(), claims: { text: 'x'.repeat(20_000) } };
    expect((await bare.admin.post('/users', tooMuch)).body).toMatchObject({ limit: { name: 'claimsBytes' } });
  });

  test('a taken address or id is a 409', async () => {
    const [first, second] = [await tenant.user(), await tenant.user()];
    for (const [field, pending] of [
      ['email', tenant.admin.post('/users', { email: first.email.toUpperCase() })],
      ['id', tenant.admin.post('/users', { email: newEmail(), id: first.id })],
      ['email', tenant.admin.patch(`/users/${second.id}`, { email: first.email })],
    ] as const)
      expect((await pending).body).toMatchObject({ status: 409, errors: [{ field }] });
  });

  test('the list filters, counts and pages', async () => {
    for (const id of ['c', 'a', 'b'])
      await succeeded(tenant.admin.post('/users', { id, email: newEmail(), roles: ['listed'] }));
    const first = await succeeded(tenant.admin.get<{ nextCursor: string }>('/users?role=listed&limit=2&count=true'));
    expect(first).toMatchObject({ items: [{ id: 'a' }, { id: 'b' }], total: 3 });
    expect((await tenant.admin.get(`/users?role=listed&cursor=${first.nextCursor}`)).body).toMatchObject({
      items: [{ id: 'c' }],
      nextCursor: null,
    });
    expect((await tenant.admin.get('/users?ids=c,nobody,a&count=true')).body).toMatchObject({
      items: [{ id: 'a' }, { id: 'c' }],
      total: 2,
    });
    const { id } = await tenant.user();
    expect((await tenant.admin.get(`/users?search=${id}`)).body).toMatchObject({ items: [{ id }] });
    expect((await tenant.admin.get('/users?search=%25')).body).toMatchObject({ items: [] });
  });

  test('disabling ends sessions for good, deleting ends the user, and each step is audited', async () => {
    const user = await tenant.user();
    const path = `/users/${user.id}`;
    await succeeded(tenant.admin.patch(path, { disabled: true }));
    expect(await outcome(login(tenant, user.email))).toBe('401 invalid_credentials');
    await succeeded(tenant.admin.patch(path, { disabled: false, password: 'set by an admin' }));
    expect(await me(tenant, user.token)).toBe('401 invalid_token');
    const { accessToken } = await succeeded(login(tenant, user.email, 'set by an admin'));
    expect([await outcome(tenant.admin.delete(path)), await outcome(tenant.admin.get(path))]).toEqual([
      '204',
      '404 not_found',
    ]);
    expect(await me(tenant, accessToken)).toBe('401 invalid_token');

    expect((await tenant.admin.get(`/audit?model=terrace.user&recordId=${user.id}`)).body).toMatchObject({
      items: [
        { action: 'delete', actor: { type: 'operator' }, before: { email: user.email } },
        { action: 'sign_in', actor: { type: 'user', id: user.id } },
        { action: 'update', after: { disabled: false, password: '[redacted]' } },
        { action: 'update', before: { disabled: false }, after: { disabled: true } },
        { action: 'sign_in' },
        { action: 'create', after: { email: user.email, emailVerified: true } },
      ],
    });
  });
});

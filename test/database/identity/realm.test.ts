import { changeUser, createUser, identify, login, type Realm } from '#identity';
import { Outbound } from '#outbound';
import { Vault } from '#secrets';
import { DEFAULT_SETTINGS } from '#settings';
import type { Database } from '#sql';
import { scratchStore } from '../../support/index.ts';

const visit = { address: '127.0.0.1', userAgent: undefined, requestId: 'request' };
const admin = { ...visit, actor: { type: 'operator', id: null } } as const;
const credentials = { email: 'user@example.com', password: 'the first password' };

let realm: Realm;
let userId: string;
let deferred: (() => Promise<void>)[];

const query = (text: string) =>
  realm.store.database.query({ text: text.replaceAll('_terrace_', `"${realm.store.namespace}"._terrace_`) });

beforeEach(async () => {
  deferred = [];
  realm = {
    id: 'realm',
    name: 'Test',
    url: 'http://127.0.0.1',
    member: 'user',
    store: await scratchStore(),
    settings: DEFAULT_SETTINGS.auth,
    signingKeys: DEFAULT_SETTINGS.signingKeys,
    services: {
      vault: new Vault('a'.repeat(32)),
      outbound: new Outbound({ resolve: () => Promise.resolve([]) }),
      sendMail: () => Promise.resolve(),
      defer: (work) => void deferred.push(work),
      userChanged: () => Promise.resolve(),
    },
  };
  userId = (await createUser(realm, admin, credentials)).id;
});

test('a login that checked the old password opens no session once the password has changed', async () => {
  const { database } = realm.store;
  const overtaken: Database = {
    query: (statement) => database.query(statement),
    async transaction(work) {
      await changeUser(realm, admin, userId, { password: 'the second password' });
      return database.transaction(work);
    },
  };
  const racing = { ...realm, store: { ...realm.store, database: overtaken } };
  await expect(login(racing, visit, credentials)).rejects.toMatchObject({ code: 'invalid_credentials' });
  expect(await query('SELECT id FROM _terrace_sessions')).toEqual([]);
});

test('a sign-in sweeps what has expired, and nothing else', async () => {
  await query(`
    INSERT INTO _terrace_sessions (user_id, id, salt, method, expires_at) VALUES ('${userId}', gen_random_uuid(), '', 'old', now());
    INSERT INTO _terrace_credentials (hash, kind, data, expires_at)
      VALUES ('old', '', '{}', now()), ('live', '', '{}', now() + interval '1 hour'), ('lasting', '', '{}', NULL);
    INSERT INTO _terrace_attempts SELECT gen_random_uuid(), 1, now() FROM generate_series(1, 5001)`);
  await login(realm, visit, credentials);
  await login(realm, visit, credentials);
  expect(deferred).toHaveLength(1);
  await deferred[0]!();
  expect(await query('SELECT DISTINCT method FROM _terrace_sessions')).toEqual([{ method: 'password' }]);
  expect(await query('SELECT hash FROM _terrace_credentials ORDER BY 1')).toEqual([
    { hash: 'lasting' },
    { hash: 'live' },
  ]);
  expect(await query('SELECT key FROM _terrace_attempts')).toEqual([]);
});

test('past the limit on sessions, the stalest ends', async () => {
  const stalest = await login(realm, visit, credentials);
  await query(`INSERT INTO _terrace_sessions (user_id, id, salt, method, expires_at)
               SELECT '${userId}', gen_random_uuid(), '', '', 'infinity' FROM generate_series(1, 999)`);
  await expect(identify(realm, stalest.accessToken)).resolves.toMatchObject({ via: 'session' });
  await login(realm, visit, credentials);
  await expect(identify(realm, stalest.accessToken)).rejects.toMatchObject({ code: 'invalid_token' });
  expect(await query('SELECT count(*)::int FROM _terrace_sessions')).toEqual([{ count: 1000 }]);
});

test('a signing key that has expired verifies nothing, whatever the token says', async () => {
  const { accessToken } = await login(realm, visit, credentials);
  const rotated = (expiresAt: number): Realm => ({
    ...realm,
    signingKeys: [
      { id: 'next', expiresAt: null },
      { id: 'initial', expiresAt: new Date(expiresAt).toISOString() },
    ],
  });
  const soon = Date.now() + 600_000;
  await expect(identify(rotated(soon), accessToken)).resolves.toMatchObject({ expiresAt: soon });
  await expect(identify(rotated(0), accessToken)).rejects.toMatchObject({ code: 'invalid_token' });
});

test("a realm's first token is read from the database before it is verified, and is still held to its signature", async () => {
  const { accessToken } = await login(realm, visit, credentials);
  const [header, claims, signature] = accessToken.split('.');
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const refused = [
    `${header}.${claims}.${signature.startsWith('A') ? 'B' : 'A'}${signature.slice(1)}`,
    `${encode({ alg: 'none', typ: 'at+jwt' })}.${claims}.`,
    `${header}.${encode({ sub: '\0', sid: 'no uuid' })}.${signature}`,
    'no token',
  ];
  for (const token of refused)
    await expect(identify({ ...realm }, token)).rejects.toMatchObject({ code: 'invalid_token' });
  expect(await identify({ ...realm }, accessToken)).toMatchObject({ user: { id: userId } });
});

test('only the first of many unsigned tokens costs a statement', async () => {
  const { accessToken } = await login(realm, visit, credentials);
  const { database } = realm.store;
  const sent = [];
  const query = (statement) => (sent.push(statement), database.query(statement));
  const watched = { ...realm, store: { ...realm.store, database: { ...database, query } } };
  const unsigned = accessToken.replace(/[^.]*$/, '');
  for (const token of [unsigned, unsigned, unsigned])
    await expect(identify(watched, token)).rejects.toThrow('malformed');
  expect(sent).toHaveLength(1);
});

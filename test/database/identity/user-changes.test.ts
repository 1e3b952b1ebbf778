import { randomUUID } from 'node:crypto';
import { createSystemTables, readUserChanges, userChangeTables, userChangeTriggers } from '#system-tables';
import { createDatabase, testConnections } from '../../support/index.ts';

const tenantId = randomUUID();
const SESSION = `INSERT INTO shop._terrace_sessions (user_id, id, salt, method, expires_at) VALUES ('ann', gen_random_uuid(), '', '',`;
const CREDENTIAL = `INSERT INTO shop._terrace_credentials (hash, user_id, data, kind) VALUES (random(), 'ann', '{}',`;
let database;
const sql = (text: string) => database.query({ text });

async function changedBy(text: string) {
  const { snapshot } = await readUserChanges(database, undefined);
  await sql(text);
  return (await readUserChanges(database, snapshot)).changes;
}

beforeAll(async () => {
  database = testConnections().database(await createDatabase());
  const statements = [
    'CREATE SCHEMA terrace_events',
    'CREATE SCHEMA shop',
    ...userChangeTables('CURRENT_USER'),
    ...createSystemTables('shop'),
    ...userChangeTriggers('shop', tenantId),
    `INSERT INTO shop._terrace_users (id) VALUES ('ann'), ('bob')`,
  ];
  await sql(statements.join(';'));
});

test.each([
  [`UPDATE shop._terrace_users SET roles = '{admin}' WHERE id = 'ann'`, ['ann']],
  [`INSERT INTO shop._terrace_users (id) VALUES ('cat')`, []],
  [`INSERT INTO shop._terrace_users (id, disabled) VALUES ('dan', true)`, ['dan']],
  [`DELETE FROM shop._terrace_users WHERE id = 'cat'`, ['cat']],
  [`${SESSION} 'infinity')`, []],
  ['DELETE FROM shop._terrace_sessions', ['ann']],
  [`${SESSION} '-infinity'); DELETE FROM shop._terrace_sessions`, []],
  [`${CREDENTIAL} 'api-key'); DELETE FROM shop._terrace_credentials`, ['ann']],
  [`${CREDENTIAL} 'reset'); DELETE FROM shop._terrace_credentials`, []],
  [`INSERT INTO shop._terrace_overrides VALUES ('outsider', '{}', '{post.read}')`, ['outsider']],
  [
    `INSERT INTO shop._terrace_grants (id, user_id, role, scope, created_by) VALUES (gen_random_uuid(), 'bob', 'r', '1', '{}')`,
    ['bob'],
  ],
  ['UPDATE shop._terrace_grants SET revoked_at = now()', ['bob']],
  [`INSERT INTO shop._terrace_roles VALUES ('editor', null, '{}', '{}')`, [null]],
])('%s changes %j', async (text, userIds) => {
  expect(await changedBy(text)).toEqual(userIds.map((userId) => ({ tenantId, userId })));
});

test('a change that commits after a later one is reported once', async () => {
  let { snapshot } = await readUserChanges(database, undefined);
  const next = async () => {
    const read = await readUserChanges(database, snapshot);
    snapshot = read.snapshot;
    return read.changes?.map(({ userId }) => userId);
  };
  await database.transaction(async (slow) => {
    await slow.query({ text: `UPDATE shop._terrace_users SET disabled = true WHERE id = 'ann'` });
    await sql(`UPDATE shop._terrace_users SET disabled = true WHERE id = 'bob'`);
    expect(await next()).toEqual(['bob']);
  });
  expect(await next()).toEqual(['ann']);
  expect(await next()).toEqual([]);
});

test('nothing is vouched for at first, after a flood, or from a snapshot of the future', async () => {
  expect((await readUserChanges(database, undefined)).changes).toBeNull();
  expect((await readUserChanges(database, '4000000000:4000000000:')).changes).toBeNull();
  const flood = `INSERT INTO terrace_events.user_changes SELECT '${tenantId}', n FROM generate_series(0, 5000) n`;
  expect(await changedBy(flood)).toBeNull();
});

test('new notes clear old ones away', async () => {
  await sql(`TRUNCATE terrace_events.user_changes;
             INSERT INTO terrace_events.user_changes (tenant_id, at)
             SELECT '${tenantId}', now() - interval '1 hour' FROM generate_series(1, 4);
             UPDATE shop._terrace_users SET epoch = 1 WHERE id IN ('ann', 'bob')`);
  expect(await sql('SELECT user_id FROM terrace_events.user_changes ORDER BY 1')).toEqual([
    { user_id: 'ann' },
    { user_id: 'bob' },
  ]);
});

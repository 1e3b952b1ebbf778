import * as backups from '../../../apps/control-plane/backups/limits.ts';
import * as clusters from '../../../apps/control-plane/clusters/limits.ts';
import * as fleets from '../../../apps/control-plane/fleets/limits.ts';
import * as admin from '../../../apps/control-plane/limits.ts';
import * as members from '../../../apps/control-plane/members/limits.ts';
import * as access from '../../../libs/access/limits.ts';
import * as domains from '../../../libs/domains/limits.ts';
import * as functions from '../../../libs/functions/limits.ts';
import * as identity from '../../../libs/identity/limits.ts';
import * as jobs from '../../../libs/jobs/runs/limits.ts';
import * as migrate from '../../../libs/migrate/limits.ts';
import * as webhooks from '../../../libs/webhooks/limits.ts';
import { boundaries, nth, text, times } from '../../limits/boundaries.fixture.ts';
import {
  createTenant,
  inRegistry,
  onTier,
  operator,
  shared,
  signUp,
  succeeded,
  uniqueName,
} from '../../support/index.ts';

const DAY_MS = 86_400_000;
const SCHEMA = 'model Note {\nid Int @id\n@@emit(created)\n}\njob later(text: String?)';
const CODE = 'export const later = () => {};';

const owner = await signUp();
const tenant = await createTenant({ owner });
await onTier(tenant, {});
await succeeded(tenant.deploy(SCHEMA, { functions: CODE }));
const { admin: own } = tenant;
const asOperator = own.as(shared.operatorToken);
const user = await tenant.user();

/** For a request that is refused in the end whatever its size: only what is said of `field` counts. */
async function about(field: string, pending) {
  const { status, body } = await pending;
  expect(status).toBeLessThan(500);
  return body.errors?.find((error) => error.field?.startsWith(field))?.message;
}

/** Copies a row of a table `count` times, with `changes` made to each. They may use `n`. */
const copies = (table: string, where: string, changes: string, count: number) =>
  `INSERT INTO ${table} SELECT (jsonb_populate_record(original, jsonb_build_object(${changes}))).*
     FROM (SELECT * FROM ${table} WHERE ${where} LIMIT 1) found, LATERAL (SELECT found::${table} AS original) one, generate_series(1, ${count}) n`;

/** Makes one through the API and the rest, but for the last, as copies of it. */
const many = (run, table: string, where: string, changes: string, create: () => Promise<unknown>) =>
  nth(async (count) => {
    await succeeded(create());
    const [{ made }] = await run(`SELECT count(*)::int AS made FROM ${table} WHERE ${where}`);
    await run(copies(table, where, changes, count - made));
  }, create);

const ofTenant = `tenant_id = '${tenant.id}'`;
const inTenant = (name: string) => `${tenant.namespace}._terrace_${name}`;
const NEW_ID = `'id', gen_random_uuid()`;
const newUser = (fields: object) => own.post('/users', { email: `${uniqueName()}@example.com`, ...fields });
const rollout = (field: string, value: unknown) =>
  about(field, owner.post('/fleets/nothing/rollouts', { source: '', [field]: value }));
const run = (fields: object) => own.post('/jobs', { name: 'later', delaySeconds: 3600, ...fields });

/** An upload that says it is this long. It is refused for that, or else for its first bytes. */
async function announcing(bytes: number) {
  const headers = { 'content-type': 'application/vnd.terrace.backup', 'content-length': bytes, connection: 'close' };
  const { body } = await own.post('/backups/upload', text(1000), headers);
  return body.code === 'invalid_archive' ? undefined : body.detail;
}

boundaries(
  [admin, fleets, clusters, backups, members, domains, migrate],
  [
    ['nameLength', (n) => own.post('/keys', { name: text(n) }), 'at most 200'],
    ['slugLength', (n) => about('slug', owner.post('/tenants', { slug: text(n), mode: 'none' })), 'at most 63'],
    ['bodyDepth', async (n) => (await own.post('/keys', '['.repeat(n) + ']'.repeat(n))).body.limit?.name],
    ['bodyValues', async (n) => (await own.post('/keys', `[${'0,'.repeat(n - 2)}0]`)).body.limit?.name],
    [
      'tokenDays',
      (n) => owner.post('/account/tokens', { name: 'a', expiresAt: new Date(Date.now() + n * DAY_MS - 60_000) }),
    ],
    [
      'waves',
      (n) =>
        rollout(
          'waves',
          times(n, () => 1),
        ),
      'at most 20',
    ],
    [
      'canaries',
      (n) =>
        rollout(
          'canaries',
          times(n, () => 'a'),
        ),
      'at most 100',
    ],
    ['rolloutConcurrency', (n) => rollout('concurrency', n), 'at most 8'],
    ['clusterCapacity', (n) => about('capacity', operator.patch('/clusters/nothing', { capacity: n })), '10000000'],
    // With no name the request is refused before anything is connected to.
    [
      'clusterUrl',
      (n) => about('url', operator.post('/clusters', { url: `postgres://a@db.invalid/${text(n - 24)}` })),
      'at most 1000',
    ],
    [
      'drainConcurrency',
      (n) => about('concurrency', operator.post('/clusters/nothing/drain', { concurrency: n })),
      '4',
    ],
    ['backupUpload', announcing],
    ['backupInterval', (n) => own.put('/backups/schedule', { everyHours: n, nextAt: '2099-01-01T00:00:00Z' }), '8784'],
    [
      'dataStepLength',
      (n) =>
        asOperator.post('/deployments', { dryRun: true, source: SCHEMA, data: { up: `--${text(n - 2)}`, down: '--' } }),
    ],
    [
      'fleets',
      many(
        inRegistry,
        'terrace.fleets',
        `owner_id = '${(await owner.get('/account')).body.id}'`,
        `${NEW_ID}, 'name', '${uniqueName()}' || n`,
        () => owner.post('/fleets', { name: uniqueName() }),
      ),
    ],
    [
      'domains',
      many(inRegistry, 'terrace.domains', ofTenant, `'name', n || '.${uniqueName()}.test'`, () =>
        own.post('/domains', { domain: `${uniqueName()}.test` }),
      ),
    ],
    [
      'members',
      // The owner is one of them.
      many(
        (sql) => inRegistry(sql.replace('count(*)::int', 'count(*)::int + 1')),
        'terrace.invitations',
        ofTenant,
        `${NEW_ID}, 'email', n || '@example.com', 'hash', gen_random_uuid()`,
        () => own.post('/members', { email: `${uniqueName()}@example.com`, role: 'viewer' }),
      ),
    ],
  ],
);

boundaries(
  [identity, access],
  [
    ['passwordLength', (n) => newUser({ password: text(n) })],
    ['bcryptCost', (n) => newUser({ passwordHash: `$2b$${n}$${'a'.repeat(53)}` })],
    ['roles', (n) => newUser({ roles: times(n, (at) => `r${at}`) }), '100'],
    ['claimsBytes', (n) => newUser({ claims: { a: text(n - 8) } })],
    [
      'authBodyBytes',
      async (n) => (await tenant.anonymous.post('/auth/login', `{}${' '.repeat(n - 2)}`)).body.limit?.name,
    ],
    ['scopes', (n) => user.post('/auth/keys', { name: 'a', scopes: times(n, (at) => `m${at}.read`) }), '100'],
    [
      'apiKeys',
      many(
        (sql) => tenant.sql(sql),
        inTenant('credentials'),
        `user_id = '${user.id}'`,
        `'hash', gen_random_uuid()`,
        () => user.post('/auth/keys', { name: 'a', scopes: ['*'] }),
      ),
    ],
    ['permissions', (n) => own.post('/roles', { name: uniqueName(), permissions: times(n, (at) => `m${at}.read`) })],
    [
      'storedRoles',
      many(
        (sql) => tenant.sql(sql),
        inTenant('roles'),
        'TRUE',
        `'name', 'r' || n`,
        () => own.post('/roles', { name: uniqueName() }),
      ),
    ],
    ['inheritedRoles', (n) => own.patch('/roles/r100', { inherits: times(n, (at) => `r${at + 1}`) })],
  ],
);

// The tenant makes no record, so nothing is ever sent to a webhook.
const hook = (fields: object = {}) =>
  own.post('/webhooks', { url: 'https://app.invalid/', events: ['Note.created'], ...fields });
const hooks = async () => (await succeeded(own.get('/webhooks?limit=100'))).items;

boundaries(
  [webhooks, jobs, functions],
  [
    ['webhookUrl', (n) => hook({ url: `https://app.invalid/${text(n - 20)}` }), '2000'],
    ['webhookEvents', (n) => hook({ events: times(n, () => 'Note.created') }), '100'],
    ['webhookTime', (n) => hook({ timeoutSeconds: n }), '15'],
    [
      'secretOverlap',
      async (n) => own.post(`/webhooks/${(await hooks())[0].id}/rotate`, { overlapSeconds: n }),
      '604800',
    ],
    [
      'webhooks',
      nth(
        async (count) => Promise.all(times(count - (await hooks()).length, () => hook())),
        () => hook(),
      ),
    ],
    ['jobArguments', (n) => run({ args: { text: text(n - 11) } })],
    ['jobKey', (n) => run({ key: text(n) }), '200'],
    ['jobDelay', (n) => run({ delaySeconds: n }), '31622400'],
    ['secretLength', (n) => own.post('/secrets', { name: 'LONG', value: text(n) }), 'at most 16384'],
    [
      'secrets',
      many(inRegistry, 'terrace.tenant_secrets', ofTenant, `'name', 'S' || n`, () =>
        own.post('/secrets', { name: uniqueName('S'), value: 'a' }),
      ),
    ],
    ['functionsSize', (n) => own.post('/deployments', { dryRun: true, source: SCHEMA, functions: CODE.padEnd(n) })],
  ],
);

// The copies are sealed for another name, and would fail a change of the installation's secret.
afterAll(() => inRegistry(`DELETE FROM terrace.tenant_secrets WHERE ${ofTenant}`));

test('pageSize caps a page, and its cursor leads on', async () => {
  await tenant.sql(`INSERT INTO ${inTenant('users')} (id) SELECT 'u' || n FROM generate_series(1, 1001) n`);
  for (const limit of [admin.PAGE_SIZE.max, admin.PAGE_SIZE.max + 1]) {
    const { items, nextCursor } = await succeeded(own.get(`/users?limit=${limit}`));
    expect([items.length, typeof nextCursor]).toEqual([admin.PAGE_SIZE.max, 'string']);
  }
});

test.each([0, 1])('reportedFields bounds the errors of a body with %i more', async (more) => {
  const { max } = admin.REPORTED_FIELDS;
  expect((await newUser({ roles: times(max, () => 1), ...(more && { email: 1 }) })).body.errors).toHaveLength(max);
});

test('invitationDays is the life of an invitation', async () => {
  const [{ createdAt, expiresAt }] = (await succeeded(own.get('/invitations?limit=1'))).items;
  expect(Date.parse(expiresAt) - Date.parse(createdAt)).toBe(members.INVITATION_DAYS.max * DAY_MS);
});

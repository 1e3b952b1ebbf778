import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { listOf, SHARED_TABLES, SYSTEM_TABLES, tally } from '#archive';
import { copyOut } from '#sql';
import {
  createTenant,
  inRegistry,
  onTier,
  operator,
  shared,
  signUp,
  succeeded,
  testConnections,
} from '../../support/index.ts';
import { outcome } from '../auth/auth.fixture.ts';
import {
  ANY_RISK,
  backUp,
  contentsOf,
  download,
  fillShop,
  FIRST,
  pack,
  restore,
  unpack,
  upload,
  type Unpacked,
} from './backups.fixture.ts';

const [original, target] = await Promise.all(
  [1, 2].map(async () => createTenant({ owner: await signUp(), schema: FIRST })),
);
await fillShop(original);
await succeeded(original.admin.post('/grants', { userId: (await original.user()).id, role: 'clerk', scope: '1' }));
const hook = await succeeded(
  original.admin.post('/webhooks', { url: 'http://127.0.0.1:9/hook', events: ['Order.created'] }),
);
await succeeded(original.admin.patch(`/webhooks/${hook.id}`, { status: 'paused' }));
// This gives it a row in job_queues.
await succeeded(original.admin.patch('/schedules', { paused: false }));
const archive = await download(original.admin, (await backUp(original.admin)).id);
const { admin } = target;
await onTier(target, {});

const storedObjects = () => readdirSync(join(shared.dataDir, 'objects/backups', target.id)).length;

/** The archive with one table's rows changed by SQL, and a checksum that agrees. */
async function withRows(name: string, change: string, into?: Unpacked) {
  const unpacked = into ?? (await unpack(archive));
  const entry = unpacked.manifest.tables.find((table) => table.name === name)!;
  const columns = listOf(entry.columns);
  const like = `${entry.group === 'shared' ? 'terrace_events' : `"${original.namespace}"`}."${name}"`;
  await testConnections()
    .database(original.databaseUrl)
    .transaction(async (scratch) => {
      await scratch.query({
        text: `SET LOCAL timezone = 'UTC'; CREATE TEMPORARY TABLE rows ON COMMIT DROP AS SELECT ${columns} FROM ${like} WITH NO DATA`,
      });
      await scratch.query({
        text: 'COPY rows FROM STDIN',
        copyFrom: Readable.from([Buffer.from(unpacked.tables[name])]),
      });
      await scratch.query({ text: change });
      unpacked.tables[name] = await text(copyOut(scratch, 'COPY rows TO STDOUT'));
      const { sealed } = [...SYSTEM_TABLES, ...SHARED_TABLES].find((table) => table.name === name) ?? {};
      Object.assign(entry, await tally(scratch, 'rows', entry.columns, sealed));
    });
  return unpacked;
}

async function withManifest(change: (manifest: Unpacked['manifest'], tables: Unpacked['tables']) => unknown) {
  const unpacked = await unpack(archive);
  change(unpacked.manifest, unpacked.tables);
  return unpacked;
}

/** The answer of the upload if that is refused, or else of the restore. */
async function tryRestoring(unpacked: Unpacked) {
  const uploaded = await upload(admin, await pack(unpacked));
  return uploaded.status === 201 ? restore(admin, uploaded.body.id, { overwrite: true, backupFirst: false }) : uploaded;
}

test('an archive from elsewhere takes the place of a tenant', async () => {
  await succeeded(tryRestoring(await unpack(archive)));
  expect(await contentsOf(target)).toEqual(await contentsOf(original));
  expect((await admin.post('/audit/verify')).body.ok).toBe(true);
});

test('the file alone opens for the tenant that it is of, and for the operator', async () => {
  const { bytes } = archive;
  expect((await upload(admin, { bytes })).body.detail).toMatch('Send its key');
  expect(await outcome(upload(original.admin, { bytes }))).toBe('201');
  expect(await outcome(upload(admin.as(shared.operatorToken), { bytes }))).toBe('201');
});

test.each([
  ['cut short', (bytes) => bytes.subarray(0, -20)],
  ['altered or damaged', (bytes) => Buffer.from(bytes).fill(7, 2000, 2008)],
  ['not a Terrace backup', () => Buffer.from('id,name\n')],
  ['not a Terrace backup', () => Buffer.alloc(0)],
  ['has format 257', (bytes) => Buffer.from(bytes).fill(1, 16, 17)],
])('an upload that is %s is not kept', async (fault, spoil) => {
  const [listed, stored] = [(await admin.get('/backups')).text, storedObjects()];
  expect((await upload(admin, { ...archive, bytes: spoil(archive.bytes) })).body).toMatchObject({
    status: 422,
    detail: expect.stringMatching(fault),
  });
  expect([(await admin.get('/backups')).text, storedObjects()]).toEqual([listed, stored]);
});

test('the media type and the key must be those of a backup', async () => {
  expect(await outcome(admin.post('/backups/upload', archive.bytes))).toBe('415 unsupported_media_type');
  expect(
    await outcome(admin.post('/backups', archive.bytes, { 'content-type': 'application/vnd.terrace.backup' })),
  ).toBe('415 unsupported_media_type');
  expect(await outcome(upload(admin, { ...archive, key: 'hunter2' }))).toBe('400 malformed_request');
});

describe('an archive that no Terrace would write', () => {
  const artifact = (kind: string, path: string, value: string) => () =>
    withRows(
      '_terrace_artifacts',
      `UPDATE rows SET content = jsonb_set(content::jsonb, '{${path}}', '${JSON.stringify(value)}')::json WHERE content ->> 'kind' = '${kind}'`,
    );
  const table = (manifest, name) => manifest.tables.find((each) => each.name === name);

  test.each([
    ['a type that is SQL', 'could have left', artifact('field', 'column,type', 'text); SELECT (1')],
    ['a default that is SQL', 'could have left', artifact('model', 'table,columns,1,default', 'version()')],
    ["a hidden table with a system table's name", 'could have left', artifact('model', 'table,name', '_terrace_users')],
    [
      'an artifact of no table',
      'could have left',
      () => withRows('_terrace_artifacts', `UPDATE rows SET table_id = 'Nothing' WHERE column_id IS NOT NULL`),
    ],
    [
      'a schema under the hash of another',
      'claims to be',
      () => withManifest(({ sources }) => (sources[0].source += ' ')),
    ],
    ['a schema that it does not bring', 'do not agree', () => withManifest(({ sources }) => sources.pop())],
    ['two state rows', 'do not agree', () => withRows('_terrace_state', 'INSERT INTO rows TABLE rows')],
    [
      'an unfinished deploy',
      'would not write',
      () => withRows('_terrace_deployments', 'UPDATE rows SET finished_at = NULL'),
    ],
    [
      'a password hash that takes gigabytes',
      'would not write',
      () =>
        withRows('_terrace_users', `UPDATE rows SET password_hash = replace(password_hash, 'm=19456', 'm=4000000')`),
    ],
    [
      'a webhook that waits for an hour',
      'would not write',
      () => withRows('webhooks', 'UPDATE rows SET timeout_seconds = 3600'),
    ],
    [
      'a count of waiting jobs that would never be taken again',
      'would not write',
      () => withRows('job_queues', `UPDATE rows SET waiting = 5000, counted_at = 'infinity'`),
    ],
    ...[
      ['a deploy by a number', '_terrace_deployments', `UPDATE rows SET actor = '0'`],
      [
        'a step without its summary',
        '_terrace_deployments',
        `UPDATE rows SET steps = jsonb_build_array((steps -> 0)::jsonb - 'summary')`,
      ],
      ['a grant by a number', '_terrace_grants', `UPDATE rows SET created_by = '0'`],
      ['a role that is null', '_terrace_users', `UPDATE rows SET roles = '{NULL}'`],
    ].map(([what, name, change]) => [what, 'would not write', () => withRows(name, change)]),
    ['fewer than no waiting jobs', 'would not write', () => withRows('job_queues', 'UPDATE rows SET waiting = -1')],
    [
      'a table of the registry',
      'neither its schema',
      () => withManifest((manifest, tables) => (tables[(table(manifest, 'webhooks').name = 'streams')] = '')),
    ],
    [
      'a column that names its tenant',
      '"tenant_id"',
      () => withManifest((manifest) => table(manifest, 'webhooks').columns.push('tenant_id')),
    ],
    [
      'a column name that is SQL',
      'has a column',
      () => withManifest((manifest) => (table(manifest, 'Tag').columns = ['name") FROM --'])),
    ],
    [
      'rows that do not match their checksum',
      'are not the 2',
      () => withManifest((_, tables) => (tables.Tag = tables.Tag.replace('new', 'old'))),
    ],
    [
      'a value of the wrong type',
      'PostgreSQL refused',
      () => withManifest((_, tables) => (tables.Order = `x${tables.Order}`)),
    ],
    ['a row that refers to nothing', 'PostgreSQL refused', () => withRows('Order', 'UPDATE rows SET "parentId" = 99')],
    [
      'a tier among its settings',
      'settings are not valid',
      () => withManifest(({ record }) => (record.settings.tier = 'unlimited')),
    ],
    [
      'a NUL among its settings',
      'cannot be stored',
      () => withManifest(({ record }) => (record.settings.maintenance = { message: '\0' })),
    ],
    ['newer tables', 'Upgrade Terrace', () => withManifest((manifest) => (manifest.format = 99))],
    ['newer events', 'events and jobs have format 99', () => withManifest((manifest) => (manifest.eventsFormat = 99))],
    [
      'a newer manifest of another shape',
      'tables have format 99',
      () => withManifest((manifest) => Object.assign(manifest, { format: 99, stream: 'moved' })),
    ],
  ])('with %s is refused', async (_, fault, make) => {
    expect((await tryRestoring(await make())).body).toMatchObject({
      status: 422,
      detail: expect.stringContaining(fault),
    });
  });

  test('has changed nothing', async () => {
    expect(await contentsOf(target)).toEqual(await contentsOf(original));
  });

  test('leaves two backups of what it would have overwritten, however often it is tried', async () => {
    const safeguards = async () => (await admin.get('/backups?kind=before_restore')).body.items.map(({ id }) => id);
    await succeeded(restore(admin, (await backUp(admin)).id, { overwrite: true }));
    const [undoing] = await safeguards();
    const { id } = await succeeded(
      upload(admin, await pack(await withRows('Order', 'UPDATE rows SET "parentId" = 99'))),
    );
    for (let tries = 0; tries < 3; tries++) {
      expect(await outcome(restore(admin, id, { overwrite: true }))).toBe('422 invalid_archive');
    }
    expect(await safeguards()).toEqual([expect.any(String), undoing]);
  });

  test("cannot give deliveries to another tenant's webhook", async () => {
    const unpacked = await withManifest((manifest, tables) => {
      const columns = ['webhook_id', 'position', 'event_id', 'type', 'status', 'attempts', 'created_at', 'failures'];
      // Under the target's own id, ids are kept as they are.
      manifest.tenantId = target.id;
      manifest.tables = manifest.tables.filter(({ name }) => name !== 'webhooks');
      manifest.tables.push({ group: 'shared', name: 'deliveries', columns, rows: 1, checksum: '0' });
      tables.deliveries = `${hook.id}\t99\t${hook.id}\tOrder.created\tfailed\t[]\t2027-01-01\t1\n`;
    });
    expect((await tryRestoring(await withRows('deliveries', 'SELECT', unpacked))).body.detail).toMatch(
      'belong to none of its webhooks',
    );
  });

  test('loses its data steps, which only the operator may write, and adds no service key', async () => {
    const step = `json_build_object('up', 'SELECT', 'down', 'CREATE TABLE planted ()')`;
    const unpacked = await withRows('_terrace_deployments', `UPDATE rows SET data = ${step}`);
    unpacked.manifest.record.keys[0].hash = createHash('sha256').update('tsk_chosen').digest('hex');
    await succeeded(tryRestoring(unpacked));
    await succeeded(admin.post('/rollback?wait=true', { version: 1, ...ANY_RISK }));
    expect((await admin.get('/drift')).body.differences).toEqual([]);
    expect((await target.service.as('tsk_chosen').get('/api/tag')).status).toBe(401);
  });
});

test("an upload must fit the tenant's tier", async () => {
  await onTier(target, { limits: { users: 0 } });
  expect((await tryRestoring(await unpack(archive))).body).toMatchObject({
    code: 'quota_exceeded',
    limit: { name: 'users' },
  });
  await onTier(target, { limits: { storageBytes: 50_000, fileBytes: 0 } });
  const swollen = await withManifest((_, tables) => (tables.Tag = 'a\n'.repeat(100_000)));
  expect((await tryRestoring(swollen)).body).toMatchObject({ status: 413, limit: { name: 'backupUnpacked' } });
});

test('an upload gives no lasting access: not through a token that ends, nor to a tenant that has no keys', async () => {
  await onTier(original, {});
  const { id } = await succeeded(upload(original.admin, archive));
  const inPlace = { overwrite: true, backupFirst: false };
  const { token } = await succeeded(operator.as(original.admin.token).post('/account/tokens', { name: 'ci' }));
  expect(await outcome(restore(original.admin.as(token), id, inPlace))).toBe('403 forbidden');

  await inRegistry('DELETE FROM terrace.service_keys WHERE tenant_id = $1', [original.id]);
  await succeeded(restore(original.admin, id, inPlace));
  expect((await original.admin.get('/keys')).body.items).toEqual([]);
});

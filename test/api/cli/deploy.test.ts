import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTenant, succeeded, temporaryFolder } from '../../support/index.ts';
import { asOperator, failing, printing, terraceWith } from './cli.fixture.ts';

const tenant = await createTenant();
const cwd = temporaryFolder();
const terrace = terraceWith({ ...asOperator, TERRACE_TENANT: tenant.slug }, cwd);
const write = (name, text) => writeFileSync(join(cwd, name), text);
let starter;

test('init writes a schema, and never overwrites one', async () => {
  expect(await terrace.json('init')).toEqual({ file: 'schema.terrace' });
  starter = readFileSync(join(cwd, 'schema.terrace'), 'utf8');
  expect(await terrace('init')).toMatchObject(failing('exists already'));
});

test('plan shows steps, SQL and policies, and changes nothing', async () => {
  const { stdout } = await terrace('plan schema.terrace --sql');
  expect(stdout).toMatch(/safe .*Post[^]*CREATE TABLE[^]*\+ Post .*published[^]*only a plan/);
  expect((await tenant.admin.get('')).body.version).toBe(0);
});

test('deploy returns when the schema is served, and does nothing the second time', async () => {
  expect(await terrace.json('deploy schema.terrace')).toMatchObject({ version: 1, status: 'succeeded', warnings: [] });
  await succeeded(tenant.service.post('/api/post', { title: 'First', ownerId: 'someone' }));
  expect(await terrace('deploy schema.terrace')).toMatchObject(printing('Nothing to do'));
});

test('an error in a folder of files is shown in its own file and line', async () => {
  mkdirSync(join(cwd, 'parts'));
  write('parts/a.terrace', starter);
  write('parts/b.terrace', 'model Tag {\n  id Strng @id\n}\n');
  expect(await terrace('deploy parts')).toMatchObject(failing(/parts\/b\.terrace:2:6[^]*id Strng @id/));
});

test('a plan that the data blocks fails', async () => {
  write('blocked.terrace', starter.replace('String?', 'String'));
  const { code, stdout } = await terrace('plan blocked.terrace');
  expect([code, stdout]).toEqual([1, expect.stringMatching(/Blocked by the data:\n.*body/)]);
});

test('a risk is refused with the flag that accepts it, and can be rolled back', async () => {
  write('less.terrace', starter.replace(/.*body.*\n/, ''));
  const refused = await terrace('deploy less.terrace');
  expect(refused).toMatchObject(failing(/destructive .*body/));
  const [flag] = /--allow \S+(?=\n$)/.exec(refused.stderr);
  expect(await terrace(`deploy less.terrace ${flag}`)).toMatchObject(printing('serves version 2'));
  expect(await terrace('rollback 1 --allow slow,breaking,destructive')).toMatchObject(printing('serves version 3'));
});

test('deployments are listed, and give their schema back', async () => {
  expect(await terrace('deployment list')).toMatchObject(printing(/^VERSION.*\n3 .*\n2 .*\n1 .*\n$/));
  expect(await terrace('deployment show 2')).toMatchObject(printing(/destructive .*body/));
  expect((await terrace('deployment show 1 --source')).stdout).toBe(starter);
});

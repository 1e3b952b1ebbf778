import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTenant, succeeded, temporaryFolder } from '../../support/index.ts';
import { asOperator, failing, printing, terraceWith } from './cli.fixture.ts';

const tenant = await createTenant();
const table = `"${tenant.namespace}"."Post"`;
const cwd = temporaryFolder();
const terrace = terraceWith({ ...asOperator, TERRACE_TENANT: tenant.slug }, cwd);
const write = (name, text) => writeFileSync(join(cwd, name), text);
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const blog = `model Post {
  id    Int    @id @default(autoincrement())
  title String
  body  String?

  @@allow("read", title != "")
}
`;

test('init writes a schema, and never overwrites one', async () => {
  expect(await terrace.json('init')).toEqual({ file: 'schema.terrace' });
  expect(read('schema.terrace')).toBe(readFileSync('examples/starter.terrace', 'utf8'));
  expect(await terrace('init')).toMatchObject(failing('exists already'));
});

test('plan shows steps, SQL and policies, and changes nothing', async () => {
  write('schema.terrace', blog);
  const { stdout } = await terrace('plan schema.terrace --sql');
  expect(stdout).toMatch(/safe .*Post[^]*CREATE TABLE[^]*\+ Post .*title[^]*only a plan/);
  expect((await tenant.admin.get('')).body.version).toBe(0);
});

test('deploy returns when the schema is served, and does nothing the second time', async () => {
  expect(await terrace.json('deploy schema.terrace')).toMatchObject({ version: 1, status: 'succeeded', warnings: [] });
  await succeeded(tenant.service.post('/api/post', { title: 'First' }));
  expect(await terrace('deploy schema.terrace')).toMatchObject(printing('Nothing to do'));
});

test('an error in a folder of files is shown in its own file and line', async () => {
  mkdirSync(join(cwd, 'parts'));
  write('parts/a.terrace', blog);
  write('parts/b.terrace', 'model Tag {\n  id Strng @id\n}\n');
  expect(await terrace('deploy parts')).toMatchObject(failing(/parts\/b\.terrace:2:6[^]*id Strng @id/));
});

test('a plan that the data blocks fails', async () => {
  write('blocked.terrace', blog.replace('String?', 'String'));
  const { code, stdout } = await terrace('plan blocked.terrace');
  expect([code, stdout]).toEqual([1, expect.stringMatching(/Blocked by the data:\n.*body.*\n +ids: 1\n/)]);
});

test('a drop and an add that look like a rename suggest the hint', async () => {
  write('renamed.terrace', blog.replace('body', 'text'));
  expect(await terrace('plan renamed.terrace')).toMatchObject(
    printing(/destructive .*body.*hides_data, 1 row[^]*@renamed_from\("body"\)[^]*needs --allow destructive/),
  );
});

test('a risk is refused with the flag that accepts it, and can be rolled back', async () => {
  write('less.terrace', blog.replace(/.*body.*\n/, ''));
  const refused = await terrace('deploy less.terrace');
  expect(refused).toMatchObject(failing(/destructive .*body/));
  const [flag] = /--allow \S+(?=\n$)/.exec(refused.stderr);
  expect(await terrace(`deploy less.terrace ${flag}`)).toMatchObject(printing('serves version 2'));
  expect(await terrace('rollback 1 --allow slow,breaking,destructive')).toMatchObject(printing('serves version 3'));
});

test('deployments are listed, and give their schema back', async () => {
  expect(await terrace('deployment list')).toMatchObject(printing(/^VERSION.*\n3 .*\n2 .*\n1 .*\n$/));
  expect(await terrace('deployment show 2')).toMatchObject(printing(/destructive .*body/));
  expect((await terrace('deployment show 1 --source')).stdout).toBe(blog);
});

test('a data step needs its reverse, which a rollback runs', async () => {
  write('up.sql', `UPDATE "Post" SET title = title || '!'`);
  write('down.sql', `UPDATE "Post" SET title = rtrim(title, '!')`);
  expect(await terrace('deploy --data-up up.sql')).toMatchObject(failing('give both', 2));
  await terrace.json('deploy --data-up up.sql --data-down down.sql --allow destructive');
  expect(await tenant.sql(`SELECT title FROM ${table}`)).toEqual([{ title: 'First!' }]);
  await terrace.json('rollback 3 --allow destructive');
  expect(await tenant.sql(`SELECT title FROM ${table}`)).toEqual([{ title: 'First' }]);
});

test('drift fails once a table is changed by hand, and says where', async () => {
  expect(await terrace('drift')).toMatchObject(printing('no difference'));
  await tenant.sql(`ALTER TABLE ${table} ADD stray integer`);
  const { code, stdout } = await terrace('drift');
  expect([code, stdout]).toEqual([1, expect.stringMatching(/stray.*\n +expected +nothing\n +found +integer/)]);
});

test('operations and activity show what was done, and waiting gives the same verdict', async () => {
  const [{ id }] = (await terrace.json('operation list --status failed')).items;
  expect(await terrace(`operation show ${id}`)).toMatchObject(printing(/kind +deployment\nstatus +failed/));
  expect(await terrace(`operation wait ${id}`)).toMatchObject(failing('risk_not_allowed'));
  expect(await terrace('activity list --limit 1')).toMatchObject(printing(/rollback +202 +operator/));
});

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createTenant, succeeded, temporaryFolder } from '../../support/index.ts';
import { asOperator, failing, printing, terraceWith } from './cli.fixture.ts';

const noteWith = (field) => `model Note {\n id Int @id\n ${field} String?\n}`;
const tenant = await createTenant({ schema: noteWith('text') });
await succeeded(tenant.service.post('/api/note', { id: 1, text: 'Grüße' }));
await succeeded(tenant.deploy(noteWith('body'), { allow: ['destructive'] }));
const [{ id }] = (await succeeded(tenant.admin.get('/artifacts'))).items;
const cwd = temporaryFolder();
const terrace = terraceWith({ ...asOperator, TERRACE_TENANT: tenant.slug }, cwd);

test('a dropped field is listed', async () => {
  expect(await terrace('artifact list')).toMatchObject(printing(`${id} +field +Note.text +1 +2 `));
});

test('an export goes to standard output, or to a private file that is never overwritten', async () => {
  const { stdout } = await terrace(`artifact export ${id}`);
  expect(JSON.parse(stdout)).toEqual({ id: 1, text: 'Grüße' });
  const file = join(cwd, 'text.jsonl');
  expect(await terrace.json(`artifact export ${id} -o text.jsonl`)).toMatchObject({ bytes: Buffer.byteLength(stdout) });
  expect(await terrace('audit export -o text.jsonl')).toMatchObject(failing('exists already'));
  expect([readFileSync(file, 'utf8'), statSync(file).mode & 0o777]).toEqual([stdout, 0o600]);
});

test('the audit log is exported in the format and with the filters asked for', async () => {
  expect(await terrace('audit export --format csv --model Note')).toMatchObject(printing(/^id,.*\s+\d.*Grüße.*\s+$/));
});

test('a restore copies it into another field', async () => {
  expect(await terrace(`artifact restore ${id} --field body`)).toMatchObject(printing('Restored 1 row to Note.body'));
  expect((await tenant.service.get('/api/note/1')).body).toEqual({ id: 1, body: 'Grüße' });
});

test('a purge must say what, and be confirmed', async () => {
  expect(await terrace('artifact purge --yes')).toMatchObject(failing('either an id or', 2));
  expect(await terrace(`artifact purge ${id}`)).toMatchObject(failing('Use --yes'));
  expect(await terrace.json('artifact purge --older-than-days 1 --yes')).toEqual({ purged: [] });
  expect(await terrace(`artifact purge ${id} --yes`)).toMatchObject(printing(`Purged ${id}`));
  expect(await terrace(`artifact export ${id}`)).toMatchObject(failing('not_found'));
});

import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { outlineShape } from '#codegen';
import { createTenant, operator, succeeded, temporaryFolder } from '../../support/index.ts';
import { terraceWith } from '../cli/cli.fixture.ts';

const SOURCE = 'model Note {\n  id Int @id\n}\nprocedure total: Int';
const check = (source: string, functions?: string) => succeeded(operator.post('/check', { source, functions }));

/** Each diagnostic with the text between its start and its end. */
async function marks(source: string, functions?: string) {
  const { ok, diagnostics, outline } = await check(source, functions);
  const found = diagnostics.map(({ file, severity, code, start, end }) => {
    const lines = (file === 'source' ? source : functions!).split(/\r?\n/).slice(start.line - 1, end.line);
    lines.push(lines.pop()!.slice(0, end.column - 1));
    return `${file} ${severity} ${code}: ${lines.join('\n').slice(start.column - 1)}`;
  });
  return { ok, found, hasOutline: outline !== null };
}

test.each([
  [SOURCE, undefined, true, []],
  [SOURCE, 'export const total = () => 1;', true, []],
  [SOURCE, '', false, ['source error not_exported: total']],
  [
    SOURCE,
    'export const total = () => 1;\nexport async function spare() {}',
    true,
    ['functions warning undeclared_export: spare'],
  ],
  [SOURCE, 'const a: number = 1;\nexport function total() { return a a; }', false, ['functions error syntax: a']],
  [SOURCE, '\nimport fs from "node:fs";', false, ['functions error import: import']],
  [SOURCE, '\nconst a: number = missing;', false, [expect.stringMatching(/^functions error load_failed/)]],
  [SOURCE, `//${'x'.repeat(1_000_000)}`, false, ['functions error limit_exceeded: /']],
])('case %#: the functions are checked as a deploy would', async (source, functions, ok, found) => {
  expect(await marks(source, functions)).toEqual({ ok, found, hasOutline: true });
});

test('a diagnostic covers its fault, whatever the line endings, and both texts are checked at once', async () => {
  const source = '/// é😀\r\nmodel Note {\r\n  id Int @id\r\n  text Strng\r\n  @@allow("read", [1,\r\n 2])\r\n}';
  expect(await marks(source, 'export const a = ;')).toEqual({
    ok: false,
    hasOutline: false,
    found: [
      'source error unknown_type: Strng',
      expect.stringMatching(/^source error \w+: \[1,\n 2\]$/),
      'functions error syntax: ;',
    ],
  });
});

test('the outline of a deployed schema says what its API does', async () => {
  const source = await readFile('examples/starter.terrace', 'utf8');
  const tenant = await createTenant();
  const before = await succeeded(tenant.admin.get('/schema'));
  expect(before).toMatchObject({ version: 0, hash: null, source: '', functions: null, outline: { models: [] } });
  await succeeded(tenant.deploy(source));
  const { outline, ...deployed } = await succeeded(tenant.admin.get('/schema'));
  expect(deployed).toEqual({ version: 1, hash: expect.any(String), source, functions: null });
  expect(outlineShape.parse(outline)).toEqual(outline);
  expect((await check(source)).outline).toEqual(outline);

  const ticket = outline.models.find(({ name }) => name === 'Ticket');
  const { errors } = (await tenant.service.post(`/api/${ticket.route}`, {})).body;
  const required = ticket.fields.filter((field) => field.required).map(({ name }) => name);
  expect(errors.map(({ field }) => field).toSorted()).toEqual(required.toSorted());
  for (const { name, sortable, operators } of ticket.fields) {
    const works = async (query: string) => (await tenant.service.get(`/api/ticket?${query}`)).status === 200;
    const answers = await Promise.all([works(`sort=${name}`), works(`${name}__icontains=a`)]);
    expect([name, ...answers]).toEqual([name, sortable, operators.includes('icontains')]);
  }
});

test('an outline that would be out of all proportion to its source is refused by name', async () => {
  const models = Array.from({ length: 60 }, (_, n) => `model M${n} {\n  @use(Keyed)\n}`);
  const source = `mixin Keyed {\n  /// ${'x'.repeat(400_000)}\n  id Int @id\n}\n${models.join('\n')}`;
  expect((await operator.post('/check', { source })).body).toMatchObject({ limit: { name: 'outlineSize' } });
});

test('a source is formatted, or refused where it does not parse', async () => {
  const format = (source: string) => operator.post('/format', { source });
  expect((await format('model A {\nid   Int @id\n  title Nothing\n}')).body).toEqual({
    source: 'model A {\n  id    Int     @id\n  title Nothing\n}\n',
  });
  expect((await format('model A {\n  id Int @\n}')).body).toMatchObject({
    code: 'invalid_schema',
    errors: [{ line: 2 }],
  });
});

test('terrace check also checks the functions beside the schema', async () => {
  const folder = temporaryFolder();
  await writeFile(join(folder, 'schema.terrace'), SOURCE);
  await writeFile(join(folder, 'functions.ts'), '// Totals.\nexport const total = () => 1 1;');
  await writeFile(join(folder, 'other.ts'), 'export const total = () => 1;');
  const terrace = terraceWith({}, folder);
  const [beside, named] = await Promise.all([terrace('check'), terrace('check --functions other.ts')]);
  expect(beside).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^functions\.ts:2:30: error: .*\n 2 \| export const/),
  });
  expect(named).toMatchObject({ code: 0, stdout: 'schema.terrace with other.ts is valid: 1 model.\n' });
});

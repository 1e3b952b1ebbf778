import { checkSchema, compileSchema, modelNamed, relationNamed, renderDiagnostic, scalarNamed } from './index.ts';

const model = (body: string, rest = '') => `model A {\n  id Int @id\n  ${body}\n}\n${rest}`;
const compileA = (body: string, rest = '') => modelNamed(compileSchema(model(body, rest)), 'A');
const B = 'model B {\n  id Int @id\n  code String\n}\n';
const TO_B = 'bId Int\n  b B @relation(fields: [bId], references: [id])';

describe('errors', () => {
  test.each([
    [model('s Strng'), 'unknown_type', 'Did you mean "String"?'],
    [model('s String @uniqe'), 'unknown_attribute', 'Did you mean "@unique"?'],
    [model('s'), 'invalid_field', 'needs a type'],
    [model('s String $'), 'syntax', 'found "$"'],
    [model('s String @default("a)'), 'syntax', 'no closing quote'],
    [model('// \0'), 'syntax', 'NUL'],
    [`model A {\n  id Int @id\n${B}`, 'syntax', 'never closed'],
    [model('id Int'), 'duplicate', 'already has "id"'],
    [model('__proto__ Int'), 'invalid_name', 'starts with a letter'],
    [model('@@map("_terrace_state")'), 'invalid_name', "Terrace's own"],
    [model('s String @map("id")'), 'duplicate', 'A.id and A.s'],
    [model('n Int @default(40000) @db.SmallInt'), 'invalid_value', '16 bits'],
    [model('n Decimal @default(99.999) @db.Decimal(4, 2)'), 'invalid_value', '2 digits'],
    [model('t DateTime @default("2026-02-30T00:00:00Z")'), 'invalid_value', 'a time'],
    [model('j Json @default("{a}")'), 'invalid_value', 'JSON'],
    [model('t T @default("{}")', 'type T { n Int }'), 'invalid_value', 't.n is missing'],
    [model('s String @regex("(?=a)")'), 'invalid_value', 'RE2'],
    [model('s String @regex("(?i)[a-\\\\x{1e900}]")'), 'invalid_value', 'U+07FF'],
    [model('n Int @email'), 'type_mismatch', 'a String'],
    [model('j Json @unique @db.Json'), 'invalid_index', 'cannot be unique'],
    [model(TO_B.replace('Int', 'String'), B), 'type_mismatch', 'the same type'],
    [model('c String\n  b B @relation(fields: [c], references: [code])', B), 'invalid_relation', 'has none on code'],
    [model('bs B[]', B), 'invalid_relation', 'points back'],
    [model('@@allow("reed", true)'), 'invalid_argument', 'Did you mean "read"?'],
    [model('@@allow("update", before().id == id)'), 'invalid_expression', 'post-update'],
    [model(`${TO_B}\n  @@check(b.code == "a")`, B), 'invalid_expression', 'its own row'],
    [model('n Int @backfill(n + 1)'), 'invalid_expression', 'cannot read'],
    [model('deletedAt Int?\n  @@soft_delete'), 'invalid_field', 'DateTime?'],
    ['model A { id Int @id @writeonly }', 'invalid_attribute', 'cannot be hidden'],
    ['mixin M { @use(M) }', 'cycle', 'uses itself'],
    ['role a { inherits = [a] }', 'cycle', 'circle'],
    ['type T { t T }', 'cycle', 'contain itself'],
    [model('@@emit(created, moved)'), 'invalid_argument', 'not an event'],
    ['type T { f File }', 'invalid_field', "Only a model's field"],
    [model('f File @default("a")'), 'invalid_attribute', 'only a write attaches'],
    [model('f File @file(maxSize: "5 parsecs")'), 'invalid_argument', 'Expected a size'],
    [model('f File @file(types: ["png"])'), 'invalid_argument', 'media type'],
    [model('f File @file(types: ["image/jpg"])'), 'invalid_argument', 'image/jpeg'],
    [model('f String @file(maxSize: 1)'), 'type_mismatch', 'applies to a File'],
  ])('%j', (source, code, text) => {
    expect(checkSchema(source)).toEqual({
      diagnostics: [expect.objectContaining({ severity: 'error', code, message: expect.stringContaining(text) })],
    });
  });

  test.each([
    ['schemaSize', ' '.repeat(2_000_001)],
    ['expressionDepth', model(`@@allow("read", ${'('.repeat(20_000)})`)],
    ['modelFields', model(Array.from({ length: 1000 }, (_, n) => `f${n} Int`).join('\n'))],
    ['diagnostics', '} '.repeat(1000)],
  ])('the limit %s is named', (name, source) => {
    expect(checkSchema(source).diagnostics.at(-1)?.message).toContain(`The limit ${name} is exceeded`);
  });

  test('one run reports them all, and none that only follows from another', () => {
    const source = model('a Int @default(,)\n  b Strng\n  c Int @nope\n  @@index([a, b])\n  @@allow("read", a == d)');
    expect(checkSchema(source).diagnostics.map(({ line }) => line)).toEqual([3, 4, 5]);
  });

  test('a diagnostic shows its source line, whatever the line endings', () => {
    const source = `\uFEFF${model('s Strng').replaceAll('\n', '\r\n')}`;
    expect(renderDiagnostic(checkSchema(source).diagnostics[0]!, source, 'a.terrace').split('\n')).toEqual([
      'a.terrace:3:5: error: There is no type Strng. Did you mean "String"?',
      ' 3 |   s Strng',
      '   |     ^^^^^',
    ]);
  });
});

test.each([
  [model('g Unsupported("geometry")?'), 'no column'],
  [model('s String @default(dbgenerated("pg_sleep(1)"))'), 'must be given on create'],
  [model('s String @db.Citext'), 'case matters'],
  [model('s String\n  @@index([s(ops: raw("gin_trgm_ops"))], type: Gin)'), 'left out'],
  [model('role Int\n  @@unique([role], where: raw("role > 1"))'), 'does not keep them unique'],
  [model('@@schema("auth")'), '"auth_A"'],
  [model('', 'view V { n Int }'), 'is a view'],
  [model('', 'model Log { n Int }'), 'no @id'],
  [model('s String\n  @@allow("all", s != auth().id)'), 'Anyone can create, update, and delete A'],
])('only a warning: %j', (source, text) => {
  const { schema, diagnostics } = checkSchema(source);
  expect([...schema!.models.keys()]).toEqual(['A']);
  expect(diagnostics).toEqual([
    expect.objectContaining({ severity: 'warning', message: expect.stringContaining(text) }),
  ]);
});

test('a deny rule that stops anonymous callers stops the warning', () => {
  expect(checkSchema(model('@@allow("all", true)\n  @@deny("all", auth() == null)')).diagnostics).toEqual([]);
});

test('mixins expand in place, once, with their doc comments', () => {
  const a = compileA('@use(M, N)\n  z Int /// Last.', 'mixin M { @use(N) }\nmixin N {\n  /** Shared. */\n  n Int\n}');
  expect([...a.fields.values()].map(({ name, doc }) => [name, doc])).toEqual([
    ['id', undefined],
    ['n', 'Shared.'],
    ['z', 'Last.'],
  ]);
});

test('a generator may have a hyphen in its name', () => {
  expect(checkSchema('generator zod-prisma {\n  use-x = env("X")\n}').diagnostics).toEqual([]);
});

test('both ends of a many-to-many relation share a join table', () => {
  const schema = compileSchema(model('zs Z[]', 'model Z {\n  id Int @id\n  all A[]\n}'));
  expect(schema.joinTables).toMatchObject([{ table: '_AToZ', a: { relation: 'zs' }, b: { relation: 'all' } }]);
  expect(relationNamed(modelNamed(schema, 'Z'), 'all')).toMatchObject({ opposite: 'zs', link: { column: 'B' } });
});

test('soft delete frees uniques, except those that a foreign key references', () => {
  const child = 'model C {\n  id Int @id\n  code String\n  a A @relation(fields: [code], references: [code])\n}';
  const a = compileA('code String @unique\n  email String @unique\n  @@soft_delete', child);
  expect(a.indexes.map(({ liveOnly }) => liveOnly)).toEqual([false, false, true]);
  expect(scalarNamed(a, 'deletedAt')).toMatchObject({ optional: true, readOnly: true });
});

test('what rules filter on is indexed, unless an index leads with it', () => {
  const rule = '@@allow("read", open || owner == auth().id || team == auth().id || b.code == auth().id)';
  const schema = compileSchema(model(`open Boolean\n owner String\n team String @unique\n ${TO_B}\n ${rule}`, B));
  const added = [...schema.models.values()].flatMap(({ indexes }) =>
    indexes.filter(({ origin }) => origin === 'policy'),
  );
  expect(added.map(({ parts }) => parts[0]?.field)).toEqual(['owner', 'bId', 'code']);
});

test('database names do not change with the rest of the schema', () => {
  const names = (rest: string) => compileA('b_c Int @unique\n  @@check(b_c > 0)', rest);
  const [alone, crowded] = [names(''), names('model A_b {\n  id Int @id\n  c Int @unique\n}')];
  expect([crowded.indexes, crowded.checks]).toEqual([alone.indexes, alone.checks]);
});

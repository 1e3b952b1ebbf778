import { checkSchema, compileSchema, modelNamed } from '../index.ts';

const FIELDS = 'id Int @id\n n Int\n on Boolean\n s String? @map("Text")\n e E\n at DateTime?';
const source = (members: string, rest = '') =>
  `model A {\n${FIELDS}\n${members}\n}\nenum E {\n X @map("x")\n Y\n}\n${rest}`;
const indexes = (members: string, rest?: string) =>
  modelNamed(compileSchema(source(members, rest)), 'A').indexes.slice(1);
const raw = (sql: string) => `raw(${JSON.stringify(sql)})`;
const is = (field, value) => ({ field, negated: false, value });
const isNot = (field, value) => ({ field, negated: true, value });

test.each([
  ['{ at: null, on: true }', [is('at', null), is('on', true)]],
  ['{ s: { not: null }, e: { not: X }, n: -1 }', [isNot('s', null), isNot('e', 'X'), is('n', '-1')]],
  [raw('at IS NULL and "Text" is not null'), [is('at', null), isNot('s', null)]],
  [raw(`((("Text")::text <> 'it''s AND'::text) AND (e = 'x'::"E"))`), [isNot('s', "it's AND"), is('e', 'X')]],
  [raw('"on" AND N != 3'), [is('on', true), isNot('n', '3')]],
  [raw('(NOT "on")'), [is('on', false)]],
])('where: %s is translated', (where, filters) => {
  expect(indexes(`@@unique([n], where: ${where})`)).toMatchObject([{ kind: 'unique', where: filters }]);
});

test.each([
  '{}',
  '{ n: { gt: 1 } }',
  '{ at: "2026-01-01" }',
  '{ nope: null }',
  ...[
    'n = 1 OR n = 2',
    'NOT (n = 1 AND "on")',
    'NOT n = 1',
    '"on" IS NOT TRUE',
    'n = 1 AND',
    '(n = 1',
    'n = 1.5',
    'n = NULL',
    'n',
    `"Text" = 'abc'::char(1)`,
    `e = 'X'`,
    'n = 1; DROP TABLE "A"',
  ].map(raw),
])('where: %s is not, and only warns', (where) => {
  const { schema, diagnostics } = checkSchema(source(`@@unique([n], where: ${where})`));
  expect(modelNamed(schema!, 'A').indexes[1]).toMatchObject({ kind: 'plain', where: undefined });
  expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'substituted' }]);
});

test('a partial unique identifies no row', () => {
  const child = 'model C {\n id Int @id\n n Int\n a A @relation(fields: [n], references: [n])\n}';
  expect(() => compileSchema(source('@@unique([n], where: { on: true })', child))).toThrow('has none on n');
  expect(compileSchema('model K {\n n Int @unique(where: { n: 1 })\n}').models.size).toBe(0);
});

test.each([
  ['', ['relation']],
  ['@@index([n, on])', ['declared']],
  ['@@index([on, n])', ['declared', 'relation']],
  ['@@index([n], where: { on: true })', ['declared', 'relation']],
])('a foreign key beside %j has indexes of origin %j', (index, origins) => {
  const found = indexes(`b B @relation(fields: [n], references: [id])\n${index}`, 'model B {\n id Int @id\n}');
  expect(found.map(({ origin }) => origin)).toEqual(origins);
});

import { checkSchema } from '#schema';
import * as limits from '../../libs/schema/limits.ts';
import { boundaries, joined, text } from './boundaries.fixture.ts';

function errors(source: string) {
  const found = checkSchema(source).diagnostics.filter(({ severity }) => severity === 'error');
  return found.map(({ message }) => message).join('\n');
}

const model = (body: string, rest = '') => errors(`model A {\nid Int @id\n${body}\n}\n${rest}`);
const rule = (condition: string) =>
  model(`s String\npId Int?\np A? @relation(fields: [pId], references: [id])\n@@allow("read", ${condition})`);
const fields = (count: number, type: string) => joined(count, (n) => `f${n} ${type}`);
const patterns = (list: readonly string[]) =>
  model(list.map((pattern, n) => `f${n} String @regex("${pattern}")`).join('\n'));
/** `total` in shares of at most `each`. */
const shares = (total: number, each: number) =>
  Array.from({ length: Math.ceil(total / each) }, (_, at) => Math.min(each, total - at * each));

/** A block of exactly that many words and symbols, from nine up, which nothing checks. */
function block(tokens: number, n = 0) {
  const setting = tokens % 2 === 0 ? 'y = 1\n' : '';
  const items = (tokens - 7 - (setting ? 3 : 0)) / 2;
  return `generator g${n} {\n${setting}x = [${joined(items, () => '1', ',')}]\n}\n`;
}

boundaries(
  [limits],
  [
    ['schemaSize', (n) => errors(`//${text(n - 2)}`)],
    ['schemaModels', (n) => errors(joined(n, (at) => `model M${at} { id Int @id }`))],
    ['schemaBlocks', (n) => errors(joined(n, (at) => `role r${at} {}`))],
    ['blockTokens', (n) => errors(block(n))],
    [
      'schemaTokens',
      (n) =>
        errors(
          shares(n - 100, 40_000)
            .map(block)
            .join('') + block(100, 99),
        ),
    ],
    ['enumValues', (n) => errors(`enum E {\n${joined(n, (at) => `V${at}`)}\n}`)],
    [
      'enumUses',
      (n) =>
        model(
          `${fields(99, 'E')}\nlast F`,
          `enum E { V @map("${text(10_000)}") }\nenum F { V @map("${text(n - 99 * 10_000)}") }`,
        ),
    ],
    ['attributes', (n) => model(joined(n, (at) => `@@allow("read", id == ${at})`))],
    ['modelFields', (n) => model(fields(n - 1, 'Int'))],
    ['indexFields', (n) => model(`${fields(n, 'Int')}\n@@index([${joined(n, (at) => `f${at}`, ', ')}])`)],
    ['nameLength', (n) => model(`${text(n)} Int`)],
    [
      'mixinDepth',
      (n) =>
        model(
          '@use(M0)',
          joined(n, (at) => `mixin M${at} { ${at < n - 1 ? `@use(M${at + 1})` : ''} }`),
        ),
    ],
    ['expressionLength', (n) => rule(`s == "${text(n - 7)}"`)],
    ['expressionDepth', (n) => rule(`${'!'.repeat(n - 1)}true`)],
    ['expressionRelations', (n) => rule(joined(n, () => 'p.s == "a"', ' || '))],
    ['callArguments', (n) => rule(`concat(${joined(n, () => 's', ', ')}) == "a"`)],
    ['numberDigits', (n) => model(`d Decimal @default(${'9'.repeat(n)})`)],
    ['patternLength', (n) => patterns([text(n)])],
    // Each letter is an instruction, and a program has two more.
    [
      'patternSize',
      (n) =>
        patterns([
          shares(n - 2, 1000)
            .map((count) => `a{${count}}`)
            .join(''),
        ]),
    ],
    [
      'patterns',
      (n) =>
        patterns(shares(n, 1000).map((length, at) => (length > 1 ? `[${String(at).padStart(length - 2, 'a')}]` : 'a'))),
    ],
    // Each class counts as 500, and as its own two instructions.
    ['patternWork', (n) => patterns([String.raw`\\pZ`.repeat(199) + text(n - 199 * 502)])],
    ['defaultDepth', (n) => model(`j Json @default("${'['.repeat(n)}${']'.repeat(n)}")`), 'at most 32 levels'],
    ['listSize', (n) => model(`@@list(max: ${n})`), '1000'],
    ['routines', (n) => errors(joined(n, (at) => `job j${at}`))],
    ['parameters', (n) => errors(`job j(${joined(n, (at) => `a${at}: Int`, ', ')})`)],
    ['procedureTimeout', (n) => errors(`procedure p { @@timeout("${n}ms") }`)],
    ['jobTimeout', (n) => errors(`job j { @@timeout("${n}ms") }`)],
    ['jobAttempts', (n) => errors(`job j { @@attempts(${n}) }`), '25'],
    ['fileFields', (n) => model(fields(n, 'File?'))],
    ['fileSize', (n) => model(`f File @file(maxSize: "${n}B")`)],
    ['fileTypes', (n) => model(`f File @file(types: [${joined(n, (at) => `"text/x-${at}"`, ', ')}])`)],
    [
      'expandedSize',
      (n) => {
        const field = (name: string, length: number) => `${name} String @default("${text(length - 21)}")`;
        const uses = joined(20, (at) => `type T${at} {\n@use(M)\n}`);
        return errors(
          `mixin M {\n${field('a', 90_000)}\n}\n${uses}\ntype U {\n${field('b', n - 21 * 90_000 - 20 * 7)}\n}`,
        );
      },
    ],
  ],
);

test('diagnostics stop at their limit, and the last says so', () => {
  const found = (count: number) => model(fields(count, 'Nothing')).split('\n');
  const { max } = limits.DIAGNOSTICS;
  expect(found(max - 1).filter((message) => message.includes('no type'))).toHaveLength(max - 1);
  expect(found(max + 1).map((message) => message.includes('diagnostics'))).toEqual([
    ...Array(max - 1).fill(false),
    true,
  ]);
});

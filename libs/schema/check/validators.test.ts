import { checkSchema } from '../index.ts';

const messages = (fields: string, block = 'model') =>
  checkSchema(`${block} A {\n id Int ${block === 'model' ? '@id' : ''}\n ${fields}\n}`).diagnostics.map(
    ({ message }) => message,
  );

test.each([
  ['String', 'length(2, 2)', '"😀😀"', '"😀"'],
  ['Bytes', 'length(max: 2)', '"AAA="', '"AAAA"'],
  ['String[]', 'length(min: 1)', '[""]', '[]'],
  ['Decimal', 'range(-1, 0.5)', '0.50', '0.51'],
  ['Int[]', 'range(min: 1)', '[1, 2]', '[1, 0]'],
  ['Float', 'multiple_of(0.1)', '0.3', '0.35'],
  ['String', 'regex("^a+$")', '"aa"', '"ab"'],
  ['String', 'starts_with("a")', '"ab"', '"ba"'],
  ['String', 'ends_with("a")', '"ba"', '"ab"'],
  ['String', 'contains("a")', '"bab"', '"b"'],
  ['String', 'email', '"a@example.com"', '""'],
  ['String', 'uri', '"https://example.com"', '"/a"'],
  ['String', 'iso4217', '"EUR"', '"eur"'],
  ['String', 'non_blank', '"a"', '" "'],
])('the default of a %s is held to @%s', (type, validator, good, bad) => {
  for (const block of ['model', 'type']) {
    expect(messages(`x ${type} @${validator} @default(${good})`, block)).toEqual([]);
    expect(messages(`x ${type} @${validator} @default(${bad})`, block)).toEqual([
      `This default does not pass the field's @${validator.split('(')[0]}.`,
    ]);
  }
});

const patterns = (count: number, pattern: string) =>
  Array.from({ length: count }, (_, n) => `f${n} String @regex(${JSON.stringify(pattern + n)})`).join('\n');

test.each([
  ['one long group with a count', patterns(1, `(?:${'ab'.repeat(400)}){1000}`)],
  ['many counts', patterns(200, 'a{1000}')],
  ['Unicode classes', patterns(2, String.raw`\pL`.repeat(150))],
  ['folded ranges', patterns(2, `(?i)${'[A-\u07FF]'.repeat(150)}`)],
  ['a long default', `x String @regex("a{0,1000}b") @default("${'a'.repeat(5000)}")`],
])('regular expressions are refused before they take long: %s', (_, fields) => {
  expect(messages(fields)).toEqual([expect.stringContaining('patternWork')]);
});

test('a hundred ordinary patterns are within the limits', () => {
  expect(messages(patterns(100, String.raw`(?i)^[\p{L}(][a-z0-9-]{1,63}(\.[a-z]{2,10}){1,3}$`))).toEqual([]);
});

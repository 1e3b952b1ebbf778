import { faultsOf, readField } from '../field.fixture.ts';
import { MATCHED_LENGTH } from '../limits.ts';
import { slugify } from './transforms.ts';

test.each([
  ['String @length(min: 2, max: 2)', '"😀😀"', '"abc"', 'length'],
  ['Bytes @length(max: 2)', '"AAA="', '"AAAA"', 'length'],
  ['String[] @length(min: 1, max: 1)', '["long enough"]', '[]', 'length'],
  ['Int @range(min: 0)', '0', '-1', 'range'],
  ['BigInt @range(max: 9007199254740992)', '9007199254740992', '9007199254740993', 'range'],
  ['Decimal @range(min: -0.5, max: 0.3)', '-0.50', '0.30000000000000000001', 'range'],
  ['Float @multiple_of(0.1)', '0.3', '0.35', 'multiple_of'],
  ['Decimal @multiple_of(0.05)', '"-19.95"', '"19.951"', 'multiple_of'],
  ['String @regex("[0-9]")', '"a1b"', '"ab"', 'regex'],
  ['String @regex("^a$")', '"a"', String.raw`"a\n"`, 'regex'],
  ['String @email', '"ø.x+tag@sub.example.com"', '"a..b@example.com"', 'email'],
  ['String @email', '"a@example.com"', String.raw`"a@example.com\nBcc: b"`, 'email'],
  ['String @uri', '"urn:isbn:0451450523"', '"/relative"', 'uri'],
  ['String @uri', '"https://example.com/a?b#c"', '"https://example.com/a b"', 'uri'],
  ['String @iso4217', '"EUR"', '"eur"', 'iso4217'],
  ['String @iso4217', '"JPY"', '"ABC"', 'iso4217'],
  ['String @starts_with("a.")', '"a.b"', '"ab"', 'starts_with'],
  ['String @ends_with("%")', '"5%"', '"%5"', 'ends_with'],
  ['String @contains("_")', '"a_b"', '"ab"', 'contains'],
  ['String @non_blank', '" a"', String.raw`" \t\u00a0"`, 'non_blank'],
])('%s passes %s and fails %s', (declaration, good, bad, code) => {
  expect(faultsOf(declaration, good)).toEqual([]);
  expect(faultsOf(declaration, bad)).toEqual([`value ${code}`]);
});

test('every failed validator is reported, in its own words when it has them', () => {
  expect(readField('String @trim @length(min: 3) @email(message: "Use your work address.")', '" a  "')).toEqual({
    errors: [
      { field: 'value', code: 'length', message: 'Must have at least 3 characters.' },
      { field: 'value', code: 'email', message: 'Use your work address.' },
    ],
  });
});

test('on a list, validators other than length judge each element', () => {
  expect(faultsOf('Int[] @range(max: 5)', '[1,6,7]')).toEqual(['value[1] range', 'value[2] range']);
});

test('a pattern that would backtrack for ever is answered, and its input is bounded', () => {
  const declaration = 'String @regex("^(a+)+$")';
  expect(faultsOf(declaration, `"${'a'.repeat(5000)}!"`)).toEqual(['value regex']);
  expect(faultsOf(declaration, `"${'a'.repeat(MATCHED_LENGTH.max + 1)}"`)).toEqual(['value too_long']);
});

test.each([
  ['  Hello, World! ', 'hello-world'],
  ["L'Été à İzmir", 'lete-a-izmir'],
  ['Новый год', 'новый-год'],
  ['ガイド 2', 'ガイド-2'],
  ['!?', ''],
])('the slug of %s is %s', (text, slug) => {
  expect(slugify(text)).toBe(slug);
});

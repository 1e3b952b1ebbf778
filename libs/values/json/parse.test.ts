import fc from 'fast-check';
import { Problem } from '#problem';
import { JSON_DEPTH, JSON_VALUES } from '../limits.ts';
import { ExactNumber, isJsonObject, memberOf, type JsonObject } from './json.ts';
import { parseJson } from './parse.ts';
import { stringifyJson } from './stringify.ts';

function refusalOf(source: Buffer | string): Problem {
  try {
    parseJson(source);
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
  throw new Error('It was accepted');
}

const number = fc.stringMatching(/^-?(0|[1-9]\d{0,30})(\.\d{1,30})?([eE][+-]?\d{1,3})?$/);
const string = fc.oneof(fc.string({ unit: 'binary' }), fc.stringMatching(/^[\\"1.50e[{]{0,8}$/));
const { document } = fc.letrec<{ document: string }>((tie) => ({
  document: fc.oneof(
    { maxDepth: 4 },
    number,
    string.map((text) => JSON.stringify(text)),
    fc.constantFrom('true', 'false', 'null'),
    fc.array(tie('document')).map((items) => `[${items.join(',')}]`),
    fc
      .dictionary(
        string.map((key) => `k${key}`),
        tie('document'),
      )
      .map((members) => Object.entries(members).map(([key, value]) => `${JSON.stringify(key)}:${value}`))
      .map((members) => `{${members.join(',')}}`),
  ),
}));

test('any compact document is written back as it was read', () => {
  fc.assert(
    fc.property(document, (text) => stringifyJson(parseJson(Buffer.from(text))) === text),
    { seed: 1, numRuns: 300 },
  );
});

test('accepts exactly what JSON.parse accepts', () => {
  const pieces = fc.constantFrom('{', '}', '[', ']', ',', ':', '"', '"a"', '\\', '1.50', '0', '-', 'e', '.', ' ');
  fc.assert(
    fc.property(fc.string({ unit: pieces, maxLength: 6 }), (text) => {
      let expected: unknown;
      try {
        expected = JSON.parse(text);
      } catch {
        expect(refusalOf(text).code).toBe('malformed_body');
        return;
      }
      expect(JSON.parse(stringifyJson(parseJson(text)))).toEqual(expected);
    }),
    { seed: 2, numRuns: 2000 },
  );
});

test('only numbers that would change become exact', () => {
  expect(parseJson('[1, -2, 0.1, 9007199254740991, 9007199254740993, 1.50, 1e2]')).toStrictEqual([
    1,
    -2,
    0.1,
    9007199254740991,
    ...['9007199254740993', '1.50', '1e2'].map((text) => new ExactNumber(text)),
  ]);
});

test('a number that looks like a stand-in keeps its value, among any number of exact ones', () => {
  expect(parseJson('[-1000000001, 1.50, -1000000000, -1000000000.5, -999999999, -1e+21]')).toStrictEqual([
    -1000000001,
    new ExactNumber('1.50'),
    -1000000000,
    -1000000000.5,
    -999999999,
    -1e21,
  ]);
  const many = `{${Array.from({ length: 12_000 }, (_, at) => `"k${at}":${at}.0`).join()}}`;
  expect(stringifyJson(parseJson(many))).toBe(many);
});

test('no other serialiser sees what stands for an exact number, and no key can be one', () => {
  const json = parseJson('[1.50]');
  expect([stringifyJson(json), JSON.stringify(json)]).toEqual(['[1.50]', '[{"text":"1.50"}]']);
  expect(refusalOf('{1.50 :1}').code).toBe('malformed_body');
});

test('the last of two equal keys wins', () => {
  expect(stringifyJson(parseJson('{"a":1.50,"b":"x","a":"y","b":2.50}'))).toBe('{"a":"y","b":2.50}');
});

test.each(['1', '1.50'])('__proto__ and its kin are data, beside the number %s', (digits) => {
  const text = `{"__proto__":{"admin":${digits}},"toJSON":1,"text":"9"}`;
  const json = parseJson(text) as JsonObject;
  expect(isJsonObject(memberOf(json, '__proto__'))).toBe(true);
  expect(memberOf(json, 'constructor')).toBeUndefined();
  expect('admin' in json).toBe(false);
  expect(stringifyJson(json)).toBe(text);
});

test('nesting is limited, and brackets in strings do not count', () => {
  const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
  expect(stringifyJson(parseJson(nested(JSON_DEPTH.max)))).toBe(nested(JSON_DEPTH.max));
  expect(refusalOf(nested(JSON_DEPTH.max + 1)).extensions).toEqual({ limit: { name: 'jsonDepth', max: 100 } });
  expect(refusalOf('['.repeat(1_000_000)).code).toBe('limit_exceeded');
  expect(parseJson(`"\\"${'['.repeat(500)}"`)).toHaveLength(501);
});

test('a small text cannot stand for a huge one', () => {
  expect(refusalOf(`[${'1e999,'.repeat(20_000)}1]`).message).toContain('jsonExponents');
});

test('the number of values is limited', () => {
  expect(refusalOf(`[${'0,'.repeat(JSON_VALUES.max)}0]`).message).toContain('jsonValues');
});

test('a byte-order mark is skipped', () => {
  expect(parseJson(Buffer.from('\uFEFF{"a":1}'))).toEqual({ a: 1 });
});

test('invalid UTF-8 names its field, and a real replacement character is not blamed', () => {
  const bytes = Buffer.concat([Buffer.from('{"fine":"\uFFFD","a":[{"b":"x'), Buffer.of(0xff), Buffer.from('"}]}')]);
  expect(refusalOf(bytes)).toMatchObject({ status: 400, errors: [{ field: 'a[0].b', code: 'invalid_text' }] });
});

test('a syntax error does not quote the body', () => {
  expect(refusalOf('{"password": hunter2}').message).not.toContain('hunter2');
  expect(refusalOf('{"a":1,}').message).toBe('The body is not valid JSON at position 7.');
});

test('stringify treats undefined and dates as JSON.stringify does', () => {
  const value = { gone: undefined, list: [undefined], at: new Date(0), exact: new ExactNumber('1.0') };
  expect(stringifyJson(value)).toBe('{"list":[null],"at":"1970-01-01T00:00:00.000Z","exact":1.0}');
});

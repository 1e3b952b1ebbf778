import fc from 'fast-check';
import { isLosslessNumber, parseJson, stringifyJson } from './json.ts';

test.each([
  '{"id":9223372036854775807,"price":0.10000000000000000001,"padded":1.50,"huge":1e400,"zero":-0}',
  '{"__proto__":{"admin":true},"isLosslessNumber":true,"value":"1","toJSON":1}',
])('%s is written back as it was read', (text) => {
  expect(stringifyJson(parseJson(text))).toBe(text);
});

test('a number is plain unless a double would change it', () => {
  const [small, large, lookalike] = parseJson('[2.5, 9007199254740993, {"isLosslessNumber": true}]') as unknown[];
  expect([small, String(large)]).toEqual([2.5, '9007199254740993']);
  expect([large, lookalike].map(isLosslessNumber)).toEqual([true, false]);
});

test('ordinary values are laid out as JSON.stringify does', () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.constantFrom(0, 2), (value, indent) => {
      expect(stringifyJson(value, indent)).toBe(JSON.stringify(value, null, indent));
    }),
    { seed: 1, numRuns: 200 },
  );
});

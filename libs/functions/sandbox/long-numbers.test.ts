import fc from 'fast-check';
import { parse } from 'lossless-json';
import { LongNumbers } from './long-numbers.ts';

test('any number of JSON survives JSON.parse and JSON.stringify, beside any text', () => {
  const numbers = new LongNumbers();
  const long = fc.stringMatching(/^-?[1-9]\d{16,30}(\.\d{0,9}[1-9])?[1-9]$/);
  const text = fc
    .oneof(
      fc.string(),
      long,
      long.map((digits) => `\\"${digits}"`),
    )
    .map((one) => JSON.stringify(one));
  fc.assert(
    fc.property(fc.array(fc.oneof(long, text, fc.integer().map(String))), (items) => {
      const json = `[${items.join(',')}]`;
      expect(parse(numbers.unmark(JSON.stringify(JSON.parse(numbers.mark(json)))))).toEqual(parse(json));
    }),
    { seed: 7, numRuns: 200 },
  );
});

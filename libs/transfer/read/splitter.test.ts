import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { Splitter } from './splitter.ts';

function split(text: string, size = text.length) {
  const splitter = new Splitter({ delimiter: ',' });
  const pieces = Array.from({ length: Math.ceil(text.length / size) }, (_, at) =>
    text.slice(at * size, (at + 1) * size),
  );
  return [...pieces.flatMap((piece) => splitter.push(piece)), ...splitter.push('', true)];
}

test('well-formed CSV splits as csv-parse splits it, wherever the pieces end', () => {
  const quoted = fc
    .string({ unit: fc.constantFrom(...'a é,"\r\n'.split('')) })
    .map((text) => `"${text.replaceAll('"', '""')}"`);
  const row = fc.tuple(
    fc.array(fc.oneof(quoted, fc.stringMatching(/^[a ;]{0,3}$/))),
    fc.constantFrom('\n', '\r\n', '\r'),
  );
  const file = fc.array(row).map((rows) => rows.map(([cells, end]) => [...cells, 'x'].join(',') + end).join(''));
  const property = fc.property(file, fc.integer({ min: 1, max: 20 }), (text, size) => {
    const expected = parse(text, {
      relax_column_count: true,
      record_delimiter: ['\r\n', '\n', '\r'],
      cast: (value, { quoting }) => (value === '' && !quoting ? null : value),
    });
    expect(split(text, size).map(({ cells }) => cells)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('any text splits the same in pieces as whole', () => {
  const outcome = (text: string, size?: number) => {
    try {
      return split(text, size);
    } catch (error) {
      return (error as Error).message;
    }
  };
  const text = fc.string({ unit: fc.constantFrom(...'a ,"\r\n'.split('')), minLength: 1, maxLength: 30, size: 'max' });
  const property = fc.property(text, fc.integer({ min: 1, max: 5 }), (whole, size) => {
    expect(outcome(whole, size)).toEqual(outcome(whole));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test('rows are numbered as a spreadsheet would, empty ones included', () => {
  expect(split('a\n\n"b\nc"\n,,\nd').map(({ number }) => number)).toEqual([1, 3, 5]);
});

test('a quote inside a cell is text, and one that could swallow rows is a fault', () => {
  expect(split('5" nail,"Hi" she said')[0]).toMatchObject({ cells: ['5" nail', '"Hi" she said'], fault: undefined });
  expect(split('1,"open\n2,"shut"\n').map(({ fault }) => fault)).toEqual([expect.stringContaining('quote'), undefined]);
  expect(() => split('1,a\n2,"open\n3,b\n')).toThrow('Row 2: A quote is never closed');
});

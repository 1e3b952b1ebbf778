import fc from 'fast-check';
import { quoteText } from '#sql';
import { withoutConstants } from './traced.ts';

test.each([
  [
    'SELECT "it\'s", t1.c2 FROM "t_9" t1\n  WHERE id = $12 LIMIT 21',
    'SELECT "it\'s", t1.c2 FROM "t_9" t1 WHERE id = $12 LIMIT ?',
  ],
  ["CREATE ROLE r LOGIN PASSWORD 'SCRAM-SHA-256$4096:abc'", 'CREATE ROLE r LOGIN PASSWORD ?'],
  [String.raw`SELECT e'it\'s hidden', 'back\', shown`, 'SELECT ?, ?, shown'],
  ['DO $body$ SELECT $$hidden$$ $body$; SELECT $$hidden$$', 'DO ?; SELECT ?'],
  [
    "UPDATE t SET pin = 4711.5e3 -- Ada's pin\n/* a /* b */ hidden */ WHERE true",
    'UPDATE t SET pin = ? ? ? WHERE true',
  ],
  [`SELECT '${'hidden '.repeat(1000)}'`, 'SELECT ?'],
])('a span shows statement %# without its constants', (text, shown) => {
  expect(withoutConstants(text)).toBe(shown);
});

test('nothing is left of any quoted text', () => {
  const text = fc.string({ unit: fc.constantFrom("'", '"', '\\', '$', '-', '/', '*', '\n', 'E', 'x', '1', 'é') });
  fc.assert(
    fc.property(text, text, (first, second) => {
      expect(withoutConstants(`SELECT ${quoteText(first)}, ${quoteText(second)} FROM t`)).toBe('SELECT ?, ? FROM t');
    }),
    { seed: 1, numRuns: 500 },
  );
});

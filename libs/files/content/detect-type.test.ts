import fc from 'fast-check';
import { detectType } from './detect-type.ts';

const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  [Buffer.from('ffd8ffe000104a46494600', 'hex'), 'image/jpeg'],
  ['%PDF-1.7\n', 'application/pdf'],
  ['\ufeff \n<!DOCTYPE HTML>', 'text/html'],
  ['<!-- a --><SCRIPT>', 'text/html'],
  [utf16('<html>'), 'text/html'],
  ['<?xml version="1.0"?><!-- a --><s:svg xmlns:s="">', 'image/svg+xml'],
  ['<?xml version="1.0"?><table/>', 'application/xml'],
  ['GIF89a<script>alert(1)</script>', 'text/plain'],
  ['BMW,Munich\n"Rolls, Royce",Goodwood\n', 'text/csv'],
  [utf16('a\tb\r\n1\t2\r\n'), 'text/csv'],
  [Buffer.from('caf\xe9;1,5\nth\xe9;2\n', 'latin1'), 'text/csv'],
  ['{"a": [1]}', 'application/json'],
  ['[1] A footnote', 'text/plain'],
  ['<3 you', 'text/plain'],
  ['\0\x01\x02\x03\x04\x05', 'application/octet-stream'],
  ['', 'application/octet-stream'],
])('%j is %s', async (content, type) => {
  expect(await detectType(Buffer.from(content), true)).toBe(type);
});

test.each([
  ['[{"a": 1}, {"a', 'application/json'],
  ['a,b\n1,2\n3', 'text/csv'],
])('a file that starts with %j is %s', async (head, type) => {
  expect(await detectType(Buffer.from(head), false)).toBe(type);
});

test('any bytes have a type that is safe in a header', async () => {
  const starts = fc.constantFrom(
    '',
    'PK\x03\x04',
    'ID3',
    'RIFF',
    '\x89PNG\r\n\x1a\n',
    '\x1aE\xdf\xa3',
    'II*\0',
    '<?',
    '<!--',
  );
  await fc.assert(
    fc.asyncProperty(starts, fc.uint8Array({ maxLength: 200 }), async (start, rest) => {
      const type = await detectType(Buffer.concat([Buffer.from(start, 'latin1'), rest]), true);
      expect(type).toMatch(/^[a-z]+\/[a-z0-9.+-]+$/);
    }),
    { seed: 1, numRuns: 300 },
  );
});

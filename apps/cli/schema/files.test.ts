import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../../test/support/folder.ts';
import { decode } from './decode.ts';
import { renderAll } from './diagnostics.ts';
import { readSchemaFiles } from './files.ts';
import { fmt } from './fmt.ts';

const TEXT = '// café\nenum E {\n  A\n}\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['UTF-16LE', utf16(`\uFEFF${TEXT}`)],
  ['UTF-16BE with no mark', utf16(TEXT).swap16()],
])('%s reads as the same text, and is written back as it was', (_name, bytes) => {
  const { text, encode } = decode(bytes, 'a');
  expect(text).toBe(TEXT);
  expect(encode(text).equals(bytes)).toBe(true);
});

test('a legacy code page is refused at its line', () => {
  expect(() => decode(Buffer.from(`\n${TEXT}`, 'latin1'), 'a')).toThrow('a:2: this is not UTF-8');
});

test('a folder is one source, whose lines lead back to its files', async () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'more'));
  for (const name of ['a.prisma', 'more/b.terrace', '.#a.prisma', 'notes.md']) writeFileSync(join(folder, name), TEXT);
  const schema = await readSchemaFiles(folder);
  expect(schema.source).toBe(`${TEXT}\n${TEXT}`);
  const rendered = await renderAll(schema, [{ line: 7, column: 6, message: 'Twice.' }]);
  expect(rendered).toBe(`${join(folder, 'more/b.terrace')}:2:6: error: Twice.\n 2 | enum E {\n   |      ^`);
});

test('fmt changes no file when one does not parse', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'a.terrace'), 'enum E{A}');
  writeFileSync(join(folder, 'b.terrace'), 'enum F{');
  await expect(fmt(folder, {})).rejects.toThrow('b.terrace:1:6');
  expect(readFileSync(join(folder, 'a.terrace'), 'utf8')).toBe('enum E{A}');
});

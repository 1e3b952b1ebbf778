import { randomBytes } from 'node:crypto';
import { ZipFile } from 'yazl';
import { Inspection } from './inspection.ts';

test.each([
  [['word/media/a.png', 'word/document.xml', '[Content_Types].xml'], 'wordprocessingml.document'],
  [['xl/media/a.png', 'xl/workbook.xml', '[Content_Types].xml'], 'spreadsheetml.sheet'],
  [['word/media/a.png', 'word/vbaProject.bin', '[Content_Types].xml'], 'application/zip'],
  [['word/a.png'], 'application/zip'],
])('a large zip of %j is %s, and is not judged as anything else on the way', async (names, type) => {
  const zip = new ZipFile();
  for (const name of names) zip.addBuffer(randomBytes(name.endsWith('png') ? 300_000 : 10), name);
  zip.end();
  const judged = new Set();
  const inspection = new Inspection((_size, found) => judged.add(found));
  for await (const _chunk of inspection.pass(zip.outputStream));
  expect(inspection.facts.type).toContain(type);
  expect([...judged]).toEqual([undefined, inspection.facts.type]);
});

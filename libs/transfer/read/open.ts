import { sliceOf, unreadable, type Bytes } from '../bytes.ts';
import { HEAD } from '../limits.ts';
import type { ReadOptions } from '../options.ts';
import { isZip, openZip } from '../zip.ts';
import { openDelimited } from './delimited.ts';
import { looksLikeJson, openJson } from './json.ts';
import { openParquet } from './parquet/parquet.ts';
import type { Expected, Table } from './table.ts';
import { openText, startOf } from './text.ts';
import { openWorkbook } from './xlsx/workbook.ts';

/** Files that people send by mistake, by how they start. */
const MISTAKES: readonly (readonly [RegExp, string])[] = [
  [/^\xD0\xCF\x11\xE0/, 'This is an old .xls workbook, or one with a password. Save it as .xlsx, without a password.'],
  [/^\x1F\x8B/, 'The file is compressed with gzip. Unpack it first.'],
  [/^%PDF-/, 'This is a PDF. Send the table as CSV or xlsx.'],
  [
    /^--.{1,70}\r\ncontent-/i,
    'This is a form with a file in it. Send the file itself as the body, as curl --data-binary @FILE does.',
  ],
];

/** The format is told from the content. A name or a Content-Type is too often wrong. */
export async function openTable(bytes: Bytes, expected: Expected, options: ReadOptions): Promise<Table> {
  const table = await openWhole(bytes, expected, options);
  const { lastRow } = options;
  if (lastRow === undefined) return table;
  return {
    ...table,
    async *rows() {
      for await (const rows of table.rows()) {
        const wanted = rows.filter(({ number }) => number <= lastRow);
        yield wanted;
        if (wanted.length < rows.length) return;
      }
    },
  };
}

async function openWhole(bytes: Bytes, expected: Expected, options: ReadOptions): Promise<Table> {
  const { format } = options;
  const head = await sliceOf(bytes, 0, 128);
  const signature = head.toString('latin1');
  const [, mistake] = MISTAKES.find(([pattern]) => pattern.test(signature)) ?? [];
  if (mistake) throw unreadable(mistake);
  if (isZip(head)) return openWorkbook(await openZip(bytes), expected, options);
  if (/^PAR1[\0-\x1F]/.test(signature) || (format === 'parquet' && signature.startsWith('PAR1')))
    return openParquet(bytes);
  if (format === 'xlsx' || format === 'parquet')
    throw unreadable(`The file is not ${format}. Leave format out, and it is told from the content.`);

  const text = await openText(bytes, options.encoding);
  const { start, isWhole } = await startOf(text, HEAD.characters);
  // JSON Lines has no header, so an export of no rows is an empty file.
  if (isWhole && start.trim() === '' && format !== 'jsonl') throw unreadable('The file is empty.');
  const isJson = format ? format.startsWith('json') : looksLikeJson(start);
  return isJson ? openJson(text, start) : openDelimited(text, expected, options);
}

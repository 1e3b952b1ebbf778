import { posix } from 'node:path';
import { enforce } from '#problem';
import { invalidParameter, quoted } from '#query';
import { unreadable } from '../../bytes.ts';
import { HEAD, WORKBOOK_PART } from '../../limits.ts';
import type { ReadOptions } from '../../options.ts';
import type { Zip, ZipEntry } from '../../zip.ts';
import { findHeader, headerNotes, noHeader } from '../header.ts';
import { isBlank, type Expected, type Row, type Table } from '../table.ts';
import { SharedStrings } from './shared-strings.ts';
import { sheetRows, type Book } from './sheet.ts';
import { readFormats } from './styles.ts';
import { readXml } from './xml.ts';

interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly part: ZipEntry;
}

interface Relationship {
  /** Such as `worksheet`. */
  readonly type: string;
  readonly path: string;
}

/** Marks a workbook as an export, in which every row is a record. A spreadsheet that saves it puts its own name there. */
export const APP_NAME = 'terrace';

const LISTED_SHEETS = 20;

export async function openWorkbook(zip: Zip, expected: Expected, options: ReadOptions): Promise<Table> {
  const { book, sheets, isExport } = await readWorkbook(zip);
  const { sheet, notes } = await chooseSheet(book, sheets, expected, options.sheet);
  const head = await headOf(book, sheet, HEAD.rows, options.headerRow);
  const header = findHeader(head, expected, options, true);
  if (!header) throw noHeader(options);
  const { row, names } = header;
  const beyond = 'The row has a value to the right of the last column.';
  const emptyRows = options.emptyRows ?? (isExport ? 'keep' : undefined);

  function isRecord({ number, cells }: Row): boolean {
    // In a sheet of one column, empty text is all that a record may have.
    if (names.length === 1 ? cells.length > 0 : !cells.every(isBlank)) return true;
    if (emptyRows === undefined) expected.onEmptyRow?.(number);
    return emptyRows === 'keep';
  }

  return {
    headers: names,
    header: { row: row.number },
    notes: [...notes, ...headerNotes(head, row)],
    async *rows() {
      for await (const rows of sheetRows(sheet.part, book, row.number)) {
        const filled = rows.filter(isRecord);
        yield filled.map((each) => (each.cells.slice(names.length).every(isBlank) ? each : { ...each, fault: beyond }));
      }
    },
  };
}

async function readWorkbook(zip: Zip): Promise<{ book: Book; sheets: Sheet[]; isExport: boolean }> {
  const main = [...(await relationshipsOf(zip, '')).values()].find(({ type }) => type === 'officeDocument')?.path;
  if (!main?.endsWith('.xml') || !zip.has(main)) {
    throw unreadable(
      'The file is a zip, but not an xlsx workbook. Save it as .xlsx, or send a zip of files to /import.',
    );
  }
  const related = await relationshipsOf(zip, main);
  const pathOf = (wanted: string): string => [...related.values()].find(({ type }) => type === wanted)?.path ?? '';
  // By part, or a hundred sheets could name the same one, and each have it searched for a first row.
  const sheets = new Map<ZipEntry, Sheet>();
  let epoch: Book['epoch'] = 1900;
  let isExport = false;
  await readXml(smallPart(zip, main), {
    open(name, attributes) {
      if (name === 'fileVersion') isExport = attributes.appName === APP_NAME;
      if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? '')) epoch = 1904;
      if (name !== 'sheet') return;
      const [, id = ''] = Object.entries(attributes).find(([key]) => key.endsWith(':id')) ?? [];
      const target = related.get(id);
      const part = target?.type === 'worksheet' && zip.get(target.path);
      if (!part || sheets.has(part)) return;
      sheets.set(part, { name: attributes.name ?? '', isHidden: (attributes.state ?? 'visible') !== 'visible', part });
    },
  });
  const formats = await readFormats(smallPart(zip, pathOf('styles')));
  return {
    book: { strings: await SharedStrings.of(zip.get(pathOf('sharedStrings'))), formats, epoch },
    sheets: [...sheets.values()],
    isExport,
  };
}

/** By id. The package's own are those of the part `''`. */
async function relationshipsOf(zip: Zip, part: string): Promise<Map<string, Relationship>> {
  const folder = posix.dirname(part);
  const found = new Map<string, Relationship>();
  await readXml(smallPart(zip, posix.join(folder, '_rels', `${posix.basename(part)}.rels`)), {
    open(name, { Id = '', Type = '', Target = '' }) {
      if (name === 'Relationship')
        found.set(Id, { type: posix.basename(Type), path: posix.resolve('/', folder, Target).slice(1) });
    },
  });
  return found;
}

function smallPart(zip: Zip, path: string): ZipEntry | undefined {
  const part = zip.get(path);
  enforce(WORKBOOK_PART, part?.size ?? 0);
  return part;
}

async function chooseSheet(
  book: Book,
  sheets: readonly Sheet[],
  expected: Expected,
  asked: string | undefined,
): Promise<{ sheet: Sheet; notes: string[] }> {
  const listed = (some: readonly Sheet[]): string =>
    some
      .slice(0, LISTED_SHEETS)
      .map(({ name }) => quoted(name))
      .join(', ');
  if (asked !== undefined) {
    const sheet = sheets.find(({ name }) => name.toLowerCase() === asked.toLowerCase());
    if (!sheet)
      throw invalidParameter('sheet', `The workbook has no sheet ${quoted(asked)}. It has ${listed(sheets)}.`);
    return { sheet, notes: [] };
  }
  const filled: Sheet[] = [];
  for (const sheet of sheets.slice(0, 5 * LISTED_SHEETS)) {
    if (!sheet.isHidden && (await headOf(book, sheet, 1)).length > 0) filled.push(sheet);
  }
  const [sheet, rival] = filled.length > 1 ? filled.filter(({ name }) => expected.isSheet(name)) : filled;
  if (filled.length === 0) throw unreadable('The workbook is empty.');
  if (!sheet || rival)
    throw unreadable(`The workbook has several sheets: ${listed(filled)}. Choose one with sheet=NAME.`);
  return { sheet, notes: filled.length > 1 ? [`Only the sheet ${quoted(sheet.name)} was read.`] : [] };
}

async function headOf(book: Book, { part }: Sheet, count: number, from = 0): Promise<Row[]> {
  const head: Row[] = [];
  let size = 0;
  for await (const rows of sheetRows(part, book)) {
    for (const row of rows.filter(({ number, cells }) => number >= from && !cells.every(isBlank))) {
      if (head.push(row) >= count || (size += row.size) >= HEAD.characters) return head;
    }
  }
  return head;
}

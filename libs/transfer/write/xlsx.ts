import { Readable, type PassThrough } from 'node:stream';
import { enforce } from '#problem';
import type { ExportCursor } from '#query';
import { SHEET_ROWS } from '../limits.ts';
import { APP_NAME } from '../read/xlsx/workbook.ts';
import { cellsOf } from './text.ts';
import { cellWriter, escaped, headerCell, STYLES } from './xlsx-cells.ts';

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SHEET_NAME_LENGTH = 31;

/** One sheet, with its texts in their cells: a table of shared ones would have to be held until the end. */
export async function* writeXlsx(cursor: ExportCursor, name: string): AsyncGenerator<Buffer> {
  enforce(SHEET_ROWS, (await cursor.measure()).rows, 'Narrow the filter, or choose another format.');
  const { default: yazl } = await import('yazl');
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as PassThrough;
  const sheet = Readable.from(sheetXml(cursor), { objectMode: false });
  for (const source of [zip, sheet]) source.on('error', (error: Error) => output.destroy(error));
  for (const [path, xml] of Object.entries(fixedParts(name))) zip.addBuffer(Buffer.from(XML + xml), path);
  zip.addReadStream(sheet, 'xl/worksheets/sheet1.xml', { compressionLevel: 2 });
  zip.end();
  try {
    yield* output;
  } finally {
    sheet.destroy();
  }
}

async function* sheetXml(cursor: ExportCursor): AsyncGenerator<string> {
  const { fields } = cursor;
  const columns = fields.map((field, at) => ({ letters: lettersOf(at), write: cellWriter(field) }));
  const header = fields.map(({ name }, at) => `<c r="${lettersOf(at)}1"${headerCell(name)}`);
  yield `${XML}<worksheet ${MAIN}>
<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols><col min="1" max="${fields.length}" width="20" customWidth="1"/></cols>
<sheetData><row r="1">${header.join('')}</row>`;
  let number = 1;
  for await (const lines of cursor.lines('cells')) {
    let xml = '';
    for (const cells of cellsOf(lines)) {
      xml += `<row r="${++number}">`;
      for (const [at, { letters, write }] of columns.entries()) {
        const value = cells[at];
        if (typeof value === 'string') xml += `<c r="${letters}${number}"${write(value)}`;
      }
      xml += '</row>';
    }
    yield xml;
  }
  yield '</sheetData></worksheet>';
}

function fixedParts(name: string): Record<string, string> {
  const override = (part: string, type: string): string =>
    `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const related = (...targets: (readonly [type: string, path: string])[]): string => {
    const items = targets.map(
      ([type, path], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
    );
    return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
  };
  // Excel keeps this name for a sheet of its own.
  const sheet = escaped(/^history$/i.test(name) ? `${name}_` : name.slice(0, SHEET_NAME_LENGTH));
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${override('workbook', 'sheet.main')}${override('worksheets/sheet1', 'worksheet')}${override('styles', 'styles')}</Types>`,
    '_rels/.rels': related(['officeDocument', 'xl/workbook.xml']),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}"><fileVersion appName="${APP_NAME}"/><bookViews><workbookView/></bookViews>
<sheets><sheet name="${sheet}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': related(['worksheet', 'worksheets/sheet1.xml'], ['styles', 'styles.xml']),
    'xl/styles.xml': `<styleSheet ${MAIN}>${STYLES}</styleSheet>`,
  };
}

/** Column 0 is A, and 26 is AA. */
function lettersOf(column: number): string {
  return (column < 26 ? '' : lettersOf(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

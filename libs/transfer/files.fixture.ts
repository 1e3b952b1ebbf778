import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import type { Bytes } from './bytes.ts';

/** In small chunks, so that rows and characters are cut in two. */
export function bytesOf(content: string | Buffer, chunk = 61): Bytes {
  const whole = Buffer.from(content);
  return {
    size: whole.length,
    async *read(start = 0, end = whole.length) {
      for (let at = start; at < end; at += chunk) yield whole.subarray(at, Math.min(at + chunk, end));
    },
  };
}

export function zipOf(files: Record<string, string | Buffer>): Promise<Buffer> {
  const zip = new yazl.ZipFile();
  for (const [path, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), path);
  zip.end();
  return buffer(zip.outputStream);
}

/** The styles of `workbookOf`, by what they make of a number. */
export const STYLE = { date: 1, instant: 2, time: 3, postcode: 4, money: 5 };

/** A string is a shared text and a number a number. In an array, it is the attributes and content of a `<c>`. */
type SheetCell = string | number | null | readonly [attributes: string, content: string];

/** A workbook laid out as Excel does it, with shared strings. `after` follows the rows of each sheet. */
export function workbookOf(
  sheets: Record<string, readonly (readonly SheetCell[])[]>,
  { date1904 = false, hidden = '', after = '', stylesBytes = 0, isOnePart = false } = {},
): Promise<Buffer> {
  const strings: string[] = [];
  const cellXml = (cell: SheetCell, reference: string) => {
    if (cell === null) return '';
    if (typeof cell === 'object') return `<c r="${reference}" ${cell[0]}>${cell[1]}</c>`;
    if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
    return `<c r="${reference}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
  };
  const names = Object.keys(sheets);
  const parts = Object.values(sheets).map((rows, sheet) => {
    const xml = rows.map(
      (cells, row) =>
        `<row r="${row + 1}">${cells.map((cell, at) => cellXml(cell, String.fromCharCode(65 + at) + (row + 1))).join('')}</row>`,
    );
    return [`xl/worksheets/s${sheet}.xml`, `<worksheet><sheetData>${xml.join('')}</sheetData>${after}</worksheet>`];
  });
  const related = (...targets: string[][]) =>
    `<Relationships>${targets.map(([type, target], at) => `<Relationship Id="r${at}" Type="urn:x/${type}" Target="${target}"/>`).join('')}</Relationships>`;
  return zipOf({
    ...Object.fromEntries(parts),
    '[Content_Types].xml': '<Types/>',
    '_rels/.rels': related(['officeDocument', 'xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': related(
      ...names.map((_, at) => ['worksheet', `/xl/worksheets/s${at}.xml`]),
      ['styles', 'styles.xml'],
      ['sharedStrings', 'sharedStrings.xml'],
    ),
    'xl/workbook.xml': `<workbook xmlns:r="urn:r"><workbookPr date1904="${Number(date1904)}"/><sheets>${names
      .map(
        (name, at) =>
          `<sheet name="${name}" r:id="r${isOnePart ? 0 : at}" ${name === hidden ? 'state="hidden"' : ''}/>`,
      )
      .join('')}</sheets></workbook>`,
    'xl/styles.xml': `<styleSheet>
      <numFmts>
        <numFmt numFmtId="164" formatCode="[$-407]dd/mm/yyyy\\ hh:mm"/><numFmt numFmtId="165" formatCode="00000"/>
        <numFmt numFmtId="166" formatCode="#,##0.00 &quot;days&quot;;[Red]-0.00"/>
      </numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs>${[0, 14, 164, 21, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>
    </styleSheet>`.padEnd(stylesBytes),
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si>${text.startsWith('<') ? text : `<t>${text}</t>`}</si>`).join('')}</sst>`,
  });
}

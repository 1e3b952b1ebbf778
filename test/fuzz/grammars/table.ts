import { expand, words, type Grammar } from '../engine/grammar.ts';
import type { Random } from '../engine/random.ts';
import { FIELD_RULES, FIELDS, jsonOf, textOf, VALUES } from './values.ts';

/** Values as people and spreadsheets write them, by the rule that has their plain form. */
const TYPED: Grammar = {
  ...VALUES,
  typedwhole: ['1,234', '1.234', "1'234", '(12)', '12-', '+#{whole}', '1 234', '1.23457E+15'],
  typedfraction: ['1,5', '1.234,5', '1,234.5', '#{whole},#{whole}', '(#{fraction})', '#{fraction}e#{whole}'],
  typedtruth: words`yes N 1 WAHR oui`,
  typeddate: [
    '4 Mar 2025',
    'March 4th, 2025',
    '20250304',
    '13/04/2025',
    '04.03.25',
    '#{whole}/#{whole}/#{whole}',
    '#{whole} May #{whole}',
  ],
  typedclock: ['10:30 pm', '#{whole}:#{whole}', '12 am'],
  typedinstant: ['#{typeddate} #{typedclock}', '#{date} #{clock}', '#{date} #{clock} #{offset}'],
  typedword: ['Total', "'=1+1", ' padded ', 'two\nlines', 'say "hi"', 'a;b|c\td'],
  option: [
    'dateOrder=dmy',
    'dateOrder=mdy&yearsFrom=1950',
    'decimal=comma',
    'decimal=point',
    'timeZone=#{zone}',
    'null=#{whole}',
    'headerRow=#{whole}',
    'lastRow=#{whole}',
    'emptyRows=keep',
    'ignore=text',
    'map=text:code',
    'encoding=#{encoding}',
    'format=#{format}',
    'delimiter=#{delimiter}',
  ],
  zone: words`Europe/Berlin Australia/Lord_Howe Pacific/Apia Africa/Monrovia`,
  encoding: words`windows-1250 shift_jis utf-16le gb18030 iso-2022-jp`,
  format: words`csv tsv json jsonl xlsx parquet`,
  delimiter: words`comma tab a %F0%9F%98%80 %5C`,
};

export interface Table {
  readonly fields: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export function readOptions(random: Random): string {
  return random.oneIn(2) ? '' : expand(TYPED, '#{option+&}', random);
}

export function table(random: Random): Table {
  const fields = [...new Set(random.some(1, 5, () => random.pick(FIELDS)))];
  const cell = (field: string): string => {
    const typed = `typed${FIELD_RULES[field]}`;
    if (random.oneIn(8)) return '';
    return typed in TYPED && random.oneIn(4) ? expand(TYPED, `#{${typed}}`, random) : textOf(field, random);
  };
  return { fields, rows: random.some(0, 6, () => fields.map(cell)) };
}

export function delimited(random: Random, delimiter: string): Buffer {
  const { fields, rows } = table(random);
  const quotesAll = random.oneIn(5);
  const written = (cell: string): string =>
    quotesAll || /[",;|\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const header = fields.map((name) => (random.oneIn(30) ? expand(VALUES, '#{awkward}', random) : name));
  const above = random.pick([[], [], [], ['A report', ''], [`sep=${delimiter}`]]);
  const lines = [...above, ...[header, ...rows].map((cells) => cells.map(written).join(delimiter))];
  const text = lines.join(random.pick(['\n', '\n', '\r\n', '\r'])) + random.pick(['', '\n', '\n\n']);
  if (!random.oneIn(5)) return Buffer.from(text);
  return random.pick([
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(text, 'latin1'),
  ]);
}

export function jsonRecords(random: Random): string[] {
  const { fields, rows } = table(random);
  return rows.map(
    () => `{${fields.flatMap((name) => (random.oneIn(6) ? [] : `"${name}":${jsonOf(name, random)}`)).join()}}`,
  );
}

/** The parts of a workbook, by their paths. */
export function workbook(random: Random): Record<string, string> {
  const { fields, rows } = table(random);
  const strings: string[] = [];
  const escaped = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const content = (text: string): string => {
    if (/^-?[\d.]+$/.test(text)) return `s="${random.pick([0, 0, 0, 1, 2, 3, 4])}"><v>${text}</v>`;
    if (text === '')
      return random.pick(['>', '>', 't="b"><v>1</v>', 't="e"><v>#N/A</v>', '><f>A1</f>', 't="d"><v>2026-03-01</v>']);
    if (random.oneIn(2)) return `t="inlineStr"><is><r><t>${escaped(text)}</t></r><rPh><t>x</t></rPh></is>`;
    return `t="s"><v>${strings.push(escaped(text)) - 1}</v>`;
  };
  const sheet = [fields, ...rows].map((cells, row) => {
    const xml = cells.map((text, at) => `<c r="${String.fromCharCode(65 + at)}${row + 1}" ${content(text)}</c>`);
    return `<row r="${row + 1}">${xml.join('')}</row>`;
  });
  const related = (...targets: readonly string[]): string =>
    `<Relationships>${targets.map((type) => `<Relationship Id="${type}" Type="x/${type}" Target="${type}.xml"/>`).join('')}</Relationships>`;
  const format = random.pick(['dd/mm/yyyy\\ hh:mm', '00000', '[h]:mm', '#,##0.00;[Red]-0']);
  return {
    '_rels/.rels': related('officeDocument'),
    '_rels/officeDocument.xml.rels': related('worksheet', 'styles', 'sharedStrings'),
    'officeDocument.xml': `<workbook><workbookPr date1904="${random.below(2)}"/><sheet name="Item" r:id="worksheet"/></workbook>`,
    'styles.xml': `<s><numFmts><numFmt numFmtId="164" formatCode="${format}"/></numFmts><cellXfs>${[0, 14, 21, 46, 164].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></s>`,
    'worksheet.xml': `<worksheet><sheetData>${sheet.join('\n')}</sheetData>${random.oneIn(8) ? '<mergeCell ref="A2:A3"/>' : ''}</worksheet>`,
    'sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
  };
}

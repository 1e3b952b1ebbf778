import type { ScalarField } from '#schema';
import { kindOf } from '../cells/kinds.ts';
import { looksLikeFormula } from '../formula.ts';

/** The positions of the styles in `STYLES`. */
const STYLE = { header: 1, date: 2, instant: 3, text: 4 };

export const STYLES = `<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/><numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="5">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="165" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" quotePrefix="1"/>
</cellXfs>`;

const DAY_MS = 86_400_000;
const EPOCH = Date.UTC(1899, 11, 30);
/** Spreadsheets disagree about the days before this one. */
const FIRST_DAY = '1900-03-01';
const SHEET_DIGITS = 15;

/** What XML cannot hold or would change, and text that would read as the escape for those. */
const UNSAFE = /[&<>"\0-\x08\x0B-\x1F\uFFFE\uFFFF]|_(?=x[\dA-Fa-f]{4})/g;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Gives what follows the reference in a `<c r="A1"` element. */
export type CellWriter = (value: string) => string;

export function escaped(text: string): string {
  const code = (character: string): string => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return text.replaceAll(UNSAFE, (character) => ENTITIES[character] ?? `_x${code(character)}_`);
}

export function headerCell(name: string): string {
  return textCell(name, STYLE.header);
}

/** Numbers and dates are the spreadsheet's own where it can hold them exactly, and text where it would round them. */
export function cellWriter(field: ScalarField): CellWriter {
  const kind = kindOf(field);
  // A number has no trailing zeros, and only a column with a scale puts them back.
  const keepsZeros = field.sqlType === 'numeric';
  switch (kind) {
    case 'boolean':
      return (value) => ` t="b"><v>${Number(value === 'true')}</v></c>`;
    case 'float':
      return numberCell;
    case 'whole':
    case 'decimal':
      return (value) => {
        const digits = value.includes('.') ? value.replace(/\.?0*$/, '') : value;
        const fits =
          digits.replace(/[-.]/g, '').length <= SHEET_DIGITS && (!keepsZeros || String(Number(value)) === value);
        return fits ? numberCell(digits) : textCell(value);
      };
    case 'date':
    case 'instant':
      return (value) =>
        value < FIRST_DAY || /\.\d{4}/.test(value)
          ? textCell(value)
          : ` s="${STYLE[kind]}"${numberCell(String((Date.parse(value) - EPOCH) / DAY_MS))}`;
    default:
      // Text is never run, but without the style it would become a formula when someone edits its cell.
      return (value) => textCell(value, looksLikeFormula(value) ? STYLE.text : undefined);
  }
}

function numberCell(value: string): string {
  return `><v>${value}</v></c>`;
}

function textCell(text: string, style?: number): string {
  const space = /^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : '';
  return `${style ? ` s="${style}"` : ''} t="inlineStr"><is><t${space}>${escaped(text)}</t></is></c>`;
}

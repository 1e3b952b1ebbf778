import { enforce } from '#problem';
import { unreadable } from '../../bytes.ts';
import { COLUMNS, ROW_LENGTH } from '../../limits.ts';
import type { ZipEntry } from '../../zip.ts';
import type { Cell, Row } from '../table.ts';
import type { SharedStrings } from './shared-strings.ts';
import { GENERAL, numberCell, type NumberFormat } from './styles.ts';
import { RichText, scanXml, unescaped, type Attributes, type Listener } from './xml.ts';

/** What the sheets of a workbook share. */
export interface Book {
  readonly strings: SharedStrings;
  readonly formats: readonly NumberFormat[];
  readonly epoch: 1900 | 1904;
}

const UNCALCULATED = 'The cell has a formula with no saved result. Open the file in a spreadsheet, and save it again.';

/** The rows that a sheet stores, below the row `after`. Some may be empty. */
export async function* sheetRows(part: ZipEntry, book: Book, after?: number): AsyncGenerator<Row[]> {
  const listener = new SheetListener(book, after);
  for await (const _ of scanXml(part, listener)) yield listener.rows.splice(0);
}

class SheetListener implements Listener {
  readonly rows: Row[] = [];
  readonly #inline = new RichText();
  #number = 0;
  #lastFilled = 0;
  #cells: Cell[] = [];
  #size = 0;
  /** The characters of `rows`. A few bytes of XML can refer to a long shared text many times. */
  #held = 0;
  #column = -1;
  #cell: Attributes = {};
  #value: string | undefined;
  #isInValue = false;
  #hasFormula = false;

  constructor(
    private readonly book: Book,
    private readonly after: number | undefined,
  ) {}

  open(name: string, attributes: Attributes): void {
    this.#isInValue = name === 'v';
    this.#inline.open(name);
    if (name === 'c') {
      this.#column = attributes.r ? columnOf(attributes.r) : this.#column + 1;
      [this.#cell, this.#value, this.#hasFormula] = [attributes, undefined, false];
    } else if (name === 'v') {
      this.#value = '';
    } else if (name === 'f') {
      this.#hasFormula = true;
    } else if (name === 'row') {
      this.#number = Math.max(Number(attributes.r) || 0, this.#number + 1);
      [this.#cells, this.#size, this.#column] = [[], 0, -1];
    } else if (name === 'mergeCell') {
      this.#refuseMerged(attributes.ref ?? '');
    }
  }

  text(text: string): void {
    if (this.#isInValue) this.#value += text;
    else this.#inline.add(text);
  }

  close(name: string): void {
    this.#isInValue = false;
    this.#inline.close(name);
    if (name === 'c') this.#keep(this.#finishedCell());
    if (name !== 'row' || this.#number <= (this.after ?? 0)) return;
    this.rows.push({ number: this.#number, cells: this.#cells, size: this.#size });
    if (this.#cells.length > 0) this.#lastFilled = this.#number;
    this.#cells = [];
  }

  #keep(cell: Cell): void {
    if (cell === undefined) return;
    const size = typeof cell === 'string' ? cell.length : 8;
    if (this.rows.length === 0) this.#held = this.#size;
    enforce(ROW_LENGTH, (this.#held += size));
    enforce(COLUMNS, this.#column + 1);
    this.#size += size;
    this.#cells[this.#column] = cell;
  }

  #finishedCell(): Cell {
    const { strings, formats, epoch } = this.book;
    const { t: type = 'n', s: style = 0 } = this.#cell;
    const value = this.#value;
    if (type === 'inlineStr') return this.#inline.take();
    if (type === 'str' && value !== undefined) return unescaped(value) || undefined;
    if (!value) return this.#hasFormula ? { kind: 'fault', message: UNCALCULATED } : undefined;
    switch (type) {
      case 's':
        return (
          strings.at(Number(value)) ?? { kind: 'fault', message: 'The cell refers to a text that the workbook lacks.' }
        );
      case 'b':
        return String(value === '1' || value === 'true');
      case 'e':
        return { kind: 'fault', message: `The cell holds the error ${value.slice(0, 20)}.` };
      case 'd':
        return value;
      default:
        return numberCell(value, formats[Number(style)] ?? GENERAL, epoch);
    }
  }

  /** Only the first of the merged cells has the value that all of them show. */
  #refuseMerged(range: string): void {
    const [top = 0, bottom = 0] = range.split(':').map((corner) => Number(corner.replace(/^\D+/, '')));
    if (this.after === undefined || top <= this.after || bottom <= top || top >= this.#lastFilled) return;
    throw unreadable(`The cells ${range.slice(0, 30)} are merged. Unmerge them, and give each row its own value.`, top);
  }
}

/** `C7` is in column 2. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return Math.max(column - 1, 0);
}

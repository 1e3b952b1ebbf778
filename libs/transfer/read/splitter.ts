import { enforce } from '#problem';
import { unreadable } from '../bytes.ts';
import { COLUMNS, ROW_LENGTH } from '../limits.ts';
import { isBlank, type Row } from './table.ts';

export interface Dialect {
  readonly delimiter: string;
  /** Every cell is in quotes, so `""` is only an empty cell. Elsewhere it is empty text, as in PostgreSQL's CSV. */
  readonly quotesAll?: boolean;
  /** Cells are set off with spaces, which are no part of their text. */
  readonly isPadded?: boolean;
}

export interface SplitRow extends Row {
  readonly cells: (string | null)[];
  /** How many of its cells were in quotes. */
  readonly quoted: number;
}

const [LF, CR, SPACE, QUOTE] = [10, 13, 32, 34];
const STRAY_QUOTE = 'A cell opens with a quote, and has text after the closing one. Write a quote inside a cell as "".';

/**
 * Splits delimited text into rows, piece by piece. csv-parse, which the tests hold it to, tells `""` from an empty cell
 * only through a callback that makes it ten times slower.
 */
export class Splitter {
  readonly #delimiter: number;
  #rest = '';
  #number = 1;
  /** An unfinished row is tried again when it has doubled, or a long one would be scanned for every piece. */
  #retryAt = 0;

  constructor(
    private readonly dialect: Dialect,
    private readonly keepsEmpty?: (row: SplitRow) => boolean,
    private readonly lastRow = Infinity,
  ) {
    this.#delimiter = dialect.delimiter.charCodeAt(0);
  }

  /** What follows the last row is not split, so its quotes need not close. */
  get isDone(): boolean {
    return this.#number > this.lastRow;
  }

  /** The rows that are complete with this piece, without the empty ones that are not kept. */
  push(piece: string, isLast = false): SplitRow[] {
    const text = (this.#rest += piece);
    const rows: SplitRow[] = [];
    if (text.length < this.#retryAt && !isLast) return rows;
    let at = 0;
    while (at < text.length && !this.isDone) {
      const row = this.#rowAt(text, at, isLast);
      if (!row) break;
      const hasText = row.quoted > 0 && !this.dialect.quotesAll;
      if (hasText || !row.cells.every(isBlank) || this.keepsEmpty?.(row)) rows.push(row);
      at += row.size;
      this.#number++;
    }
    this.#rest = this.isDone ? '' : text.slice(at);
    this.#retryAt = Math.min(this.#rest.length * 2, ROW_LENGTH.max);
    enforce(ROW_LENGTH, this.#rest.length, `Row ${this.#number} may have a quote that is never closed.`);
    return rows;
  }

  #rowAt(text: string, start: number, isLast: boolean): SplitRow | undefined {
    const cells: (string | null)[] = [];
    let quoted = 0;
    let fault: string | undefined;
    for (let at = start; ;) {
      let cell: string | null | undefined;
      let end = afterSpaces(text, at);
      if (text.charCodeAt(end) === QUOTE) {
        const close = closingQuote(text, end + 1);
        if (close < 0 && isLast) throw unreadable('A quote is never closed. The file may be cut short.', this.#number);
        if (close < 0) return undefined;
        const inside = text.slice(end + 1, close);
        end = afterSpaces(text, close + 1);
        if (this.#endOfCell(text, end) === end) {
          cell = inside === '' && this.dialect.quotesAll ? null : inside.replaceAll('""', '"');
          quoted++;
        } else if (this.#endOfCell(inside, 0) < inside.length) {
          // `"Hi" she said` is plain text. With a delimiter or a line end in the quotes, it could be read in two ways.
          fault = STRAY_QUOTE;
        }
      }
      if (cell === undefined) {
        end = this.#endOfCell(text, at);
        cell = (this.dialect.isPadded ? text.slice(at, end).trim() : text.slice(at, end)) || null;
      }
      if (cells.length <= COLUMNS.max) cells.push(cell);

      const code = text.charCodeAt(end);
      at = end + 1;
      if (code === this.#delimiter) continue;
      if (!isLast && (end === text.length || (code === CR && at === text.length))) return undefined;
      enforce(ROW_LENGTH, end - start);
      if (code === CR && text.charCodeAt(at) === LF) at++;
      return { number: this.#number, cells, size: at - start, quoted, fault };
    }
  }

  #endOfCell(text: string, start: number): number {
    const delimiter = this.#delimiter;
    let at = start;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === delimiter || code === LF || code === CR) break;
    }
    return at;
  }
}

function afterSpaces(text: string, start: number): number {
  let at = start;
  while (text.charCodeAt(at) === SPACE) at++;
  return at;
}

function closingQuote(text: string, start: number): number {
  let at = text.indexOf('"', start);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

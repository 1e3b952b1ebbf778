import type { Json } from '#values';

/** A number that the file stores as one, so that no convention of writing applies to it. */
export interface NumberCell {
  readonly kind: 'number';
  readonly text: string;
  /** From a spreadsheet, which keeps 15 digits and shows at least `width` of them. */
  readonly sheet?: { readonly width: number };
}

/**
 * Text as it was written, or a value whose type the file gives. Null or undefined is an empty cell, which `''` is not
 * where the format can tell the two apart.
 */
export type Cell =
  | string
  | null
  | undefined
  | NumberCell
  | { readonly kind: 'json'; readonly json: Json }
  | { readonly kind: 'fault'; readonly message: string };

export interface Row {
  /** As a spreadsheet would number it. In JSON Lines it is the line, and in JSON and Parquet the place of the record. */
  readonly number: number;
  readonly cells: readonly Cell[];
  /** About how many characters it holds. */
  readonly size: number;
  /** Why its cells cannot be trusted. */
  readonly fault?: string;
}

/** A file of any format, as columns and rows. */
export interface Table {
  /** A column with no name has `''`. */
  readonly headers: readonly string[];
  /** Absent where each record names its own members. `headers` then grows as the rows are read. */
  readonly header?: { readonly row?: number };
  /** Semicolons separate the cells where a comma is the decimal mark. */
  readonly hasSemicolons?: boolean;
  /** What was found out about the file, and that its sender may want to check. */
  readonly notes: readonly string[];
  /** The rows under the header, and the empty ones only if they are records. Each call starts again. */
  rows(): AsyncIterable<readonly Row[]>;
}

/** What the reader of a file knows beforehand. */
export interface Expected {
  isHeader(text: string): boolean;
  isSheet(name: string): boolean;
  /** Is told of a row of empty cells that was left out, when no option said to. */
  onEmptyRow?(number: number): void;
}

/** The text of a cell that is written as text. */
export function writtenText(cell: Cell): string | undefined {
  if (typeof cell === 'string') return cell;
  return cell?.kind === 'json' && typeof cell.json === 'string' ? cell.json : undefined;
}

export function isBlank(cell: Cell): boolean {
  return cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '');
}

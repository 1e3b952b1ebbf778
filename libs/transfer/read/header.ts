import type { Problem } from '#problem';
import { unreadable } from '../bytes.ts';
import type { ReadOptions } from '../options.ts';
import { isBlank, type Cell, type Expected, type Row } from './table.ts';

export interface Header<Found extends Row> {
  readonly row: Found;
  readonly names: string[];
  /** How many of the names are expected. */
  readonly known: number;
  /** How many cells it fills, or 0 if most rows below have another width. */
  readonly fullness: number;
}

/**
 * The header among the first rows of a file, which may have titles above it. It is the first row with the most known
 * names. Where none is known, it is the first of the fullest rows that are as wide as those below them.
 */
export function findHeader<Found extends Row>(
  head: readonly Found[],
  expected: Expected,
  { headerRow }: ReadOptions,
  isRagged = false,
): Header<Found> | undefined {
  let best: Header<Found> | undefined;
  for (const [at, row] of head.entries()) {
    if (headerRow !== undefined && row.number !== headerRow) continue;
    const names = Array.from(row.cells, nameOf);
    const known = names.filter((name) => name !== '' && expected.isHeader(name)).length;
    const header = { row, names, known, fullness: fullness(row, isRagged ? [] : head.slice(at + 1)) };
    if (isLikelier(header, best)) best = header;
  }
  return best;
}

/** One known name outweighs any shape. */
export function isLikelier(header: Header<Row>, earlier: Header<Row> | undefined): boolean {
  if (!earlier) return true;
  if (header.known !== earlier.known) return header.known > earlier.known;
  // Names are matched without their punctuation, so `;price` has a known one however it is split.
  return (header.known === 0 || header.row.number === earlier.row.number) && header.fullness > earlier.fullness;
}

/** A data frame's index is a first column with no name. */
function fullness({ cells }: Row, below: readonly Row[]): number {
  const alike = below.filter((row) => row.cells.length === cells.length).length;
  return alike * 2 < below.length ? 0 : cells.filter((cell, at) => at === 0 || !isBlank(cell)).length;
}

function nameOf(cell: Cell): string {
  if (typeof cell === 'string') return cell.trim();
  return cell?.kind === 'number' ? cell.text : '';
}

/** The rows above a header are left out, and the sender is told so. */
export function headerNotes(head: readonly Row[], header: Row): string[] {
  return head[0] === header ? [] : [`The header is row ${header.number}. The rows above it were left out.`];
}

export function noHeader({ headerRow }: ReadOptions): Problem {
  return unreadable(
    headerRow === undefined
      ? 'The file has no header row. It may be empty, or start with a quote that is never closed.'
      : `Row ${headerRow} is empty, or is not near the start of the file, so it cannot be the header.`,
  );
}

import { enforce } from '#problem';
import { undefused } from '../formula.ts';
import { COLUMNS, HEAD } from '../limits.ts';
import type { ReadOptions } from '../options.ts';
import { findHeader, headerNotes, isLikelier, noHeader, type Header } from './header.ts';
import { Splitter, type Dialect, type SplitRow } from './splitter.ts';
import { isBlank, type Expected, type Row, type Table } from './table.ts';
import { startOf, type Text } from './text.ts';

const DELIMITERS = [',', ';', '\t', '|'];

/** In characters. */
const USUAL_HEAD = 8192;

/** Excel's way to name the delimiter, on a line of its own. */
const SEP_LINE = /^"?sep=([^"\r\n ])"?[\r\n]/i;

interface Layout {
  readonly delimiter: string;
  readonly head: readonly SplitRow[];
  readonly header: Header<SplitRow>;
}

/** CSV and its kin. The header decides the delimiter, and shows how the rest is written. */
export async function openDelimited(text: Text, expected: Expected, options: ReadOptions): Promise<Table> {
  const { delimiter, head, header } = await layoutOf(text, expected, options);
  const { row: first, names } = header;
  enforce(COLUMNS, names.length);
  const dialect: Dialect = {
    delimiter,
    quotesAll: first.quoted >= names.filter(Boolean).length,
    isPadded: first.quoted === 0 && first.cells.some((cell) => cell !== null && cell !== cell.trim()),
  };
  const fewest = names.findLastIndex(Boolean) + 1;
  const most = usualWidth(head.slice(head.indexOf(first) + 1), names.length);

  function checked(rows: readonly SplitRow[]): Row[] {
    const below = rows.filter(({ number }) => number > first.number);
    return below.map((row) => {
      const { cells } = row;
      for (const [at, cell] of cells.entries()) if (cell !== null) cells[at] = undefused(cell);
      if (row.fault || (cells.length >= fewest && cells.length <= most)) return row;
      const advice = cells.length > most ? ` Put quotes around text that holds "${delimiter}".` : '';
      return { ...row, fault: `The row has ${counted(cells.length)}, and the header has ${fewest}.${advice}` };
    });
  }

  function keepsEmpty({ number, cells }: Row): boolean {
    if (number <= first.number || cells.length !== names.length) return false;
    if (options.emptyRows === undefined) expected.onEmptyRow?.(number);
    return options.emptyRows === 'keep';
  }

  return {
    headers: [...names, ...Array.from({ length: most - names.length }, () => '')],
    header: { row: first.number },
    hasSemicolons: delimiter === ';',
    notes: [...text.notes, ...headerNotes(head, first)],
    async *rows() {
      const splitter = new Splitter(dialect, keepsEmpty, options.lastRow);
      for await (const piece of text.read()) {
        yield checked(splitter.push(piece));
        if (splitter.isDone) return;
      }
      yield checked(splitter.push('', true));
    },
  };
}

async function layoutOf(text: Text, expected: Expected, options: ReadOptions): Promise<Layout> {
  const { start, isWhole } = await startOf(text, HEAD.characters);
  const declared = SEP_LINE.exec(start)?.[1];
  const given = options.delimiter ?? declared ?? (options.format === 'tsv' ? '\t' : undefined);
  const firstRow = Math.max(options.headerRow ?? 1, declared ? 2 : 1);
  let best: Layout | undefined;
  for (const delimiter of given ? [given] : DELIMITERS) {
    const head = headOf(isWhole ? `${start}\n` : start, delimiter, firstRow);
    const header = findHeader(head, expected, options);
    if (header && isLikelier(header, best?.header)) best = { delimiter, head, header };
  }
  if (!best) throw noHeader(options);
  return best;
}

/** The rows among which the header is. Short rows are many, so no more of the text is split than they need. */
function headOf(start: string, delimiter: string, firstRow: number): SplitRow[] {
  for (let length = USUAL_HEAD; ; length *= 4) {
    const rows = new Splitter({ delimiter })
      .push(start.slice(0, length))
      .filter(({ number, cells }) => number >= firstRow && !cells.every(isBlank));
    if (rows.length >= HEAD.rows || length >= start.length) return rows.slice(0, HEAD.rows);
  }
}

/**
 * Some programs end every row but the header with a delimiter. In other files even an empty cell too many is a fault:
 * a comma outside quotes has pushed the row's values into the wrong columns.
 */
function usualWidth(rows: readonly Row[], headerWidth: number): number {
  const endInDelimiter = rows.every(({ cells }) => cells.length === headerWidth + 1 && isBlank(cells.at(-1)));
  return rows.length > 1 && endInDelimiter ? headerWidth + 1 : headerWidth;
}

function counted(cells: number): string {
  return cells > COLUMNS.max ? `more than ${COLUMNS.max} cells` : `${cells} cell${cells === 1 ? '' : 's'}`;
}

import { enforce } from '#problem';
import { ARCHIVE_ROW } from '../limits.ts';
import type { Sealing } from './inventory.ts';
import { invalidArchive } from './manifest.ts';

// The text format of COPY: a row a line, tabs between its values, and backslashes before whatever would be mistaken.

const NEWLINE = 0x0a;
const BACKSLASH = 0x5c;
const NULL = '\\N';
const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\',
  '\b': 'b',
  '\f': 'f',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\v': 'v',
};
const UNESCAPES = new Map(Object.entries(ESCAPES).map(([plain, letter]) => [letter, plain]));

/** The same bytes, in chunks that end where rows do. PostgreSQL holds a row in memory, so none may be endless. */
export async function* wholeRows(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let begun: Buffer[] = [];
  let begunBytes = 0;
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    if (end > 0) {
      enforce(ARCHIVE_ROW, begunBytes + chunk.indexOf(NEWLINE));
      const rows = Buffer.concat([...begun, chunk.subarray(0, end)]);
      if (continuesLine(rows)) throw invalidArchive('The archive has a row that is not in the form of a backup.');
      yield rows;
      [begun, begunBytes] = [[], 0];
    }
    begun.push(chunk.subarray(end));
    begunBytes += chunk.length - end;
    enforce(ARCHIVE_ROW, begunBytes);
  }
  if (begunBytes > 0) throw invalidArchive('The archive has a row that is cut short.');
}

/** PostgreSQL reads on past an escaped line break, though it never writes one. */
function continuesLine(rows: Buffer): boolean {
  for (let at = rows.indexOf('\\\n'); at >= 0; at = rows.indexOf('\\\n', at + 2)) {
    let first = at;
    while (rows[first - 1] === BACKSLASH) first--;
    if ((at - first) % 2 === 0) return true;
  }
  return false;
}

/** Gives each value of the sealed columns to `change`, with the id that its context is made from. */
export async function* changeSealed(
  rows: AsyncIterable<Buffer>,
  columns: readonly string[],
  sealed: Sealing,
  change: (value: string, id: string) => string,
): AsyncGenerator<Buffer> {
  const idAt = columns.indexOf(sealed.by);
  const isSealed = columns.map((name) => sealed.columns.includes(name));
  const changeRow = (row: string): string => {
    const values = row.split('\t');
    const id = unescaped(values[idAt] ?? '');
    return values
      .map((value, at) => (isSealed[at] && value !== NULL ? escaped(change(unescaped(value), id)) : value))
      .join('\t');
  };
  for await (const chunk of rows) {
    yield Buffer.from(`${chunk.toString().split('\n').slice(0, -1).map(changeRow).join('\n')}\n`);
  }
}

function escaped(value: string): string {
  return value.replace(/[\\\b\f\n\r\t\v]/g, (character) => `\\${ESCAPES[character]}`);
}

function unescaped(value: string): string {
  return value.replace(/\\(.)/gs, (_, letter: string) => UNESCAPES.get(letter) ?? letter);
}

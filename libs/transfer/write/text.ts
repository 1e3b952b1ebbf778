import type { ExportCursor } from '#query';
import { kindOf } from '../cells/kinds.ts';
import { defused } from '../formula.ts';

/** Quotes keep empty text apart from null and spaces from being trimmed, whichever delimiter a reader assumes. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^$/;

/** The cells of each line, as `ExportCursor` gives them. */
export function cellsOf(lines: readonly string[]): (string | null)[][] {
  return JSON.parse(`[${lines.join(',')}]`) as (string | null)[][];
}

export async function* writeCsv(cursor: ExportCursor): AsyncGenerator<string> {
  // A negative number is no formula, and stays a number.
  const isFreeText = cursor.fields.map((field) => ['text', 'bytes'].includes(kindOf(field)));
  const cellOf = (value: string | null, at: number): string => {
    if (value === null) return '';
    const text = isFreeText[at] ? defused(value) : value;
    return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  let text = `${cursor.fields.map(({ name }) => name).join(',')}\n`;
  for await (const lines of cursor.lines('cells')) {
    for (const cells of cellsOf(lines)) text += `${cells.map(cellOf).join(',')}\n`;
    yield text;
    text = '';
  }
}

export async function* writeJsonLines(cursor: ExportCursor): AsyncGenerator<string> {
  for await (const lines of cursor.lines('record')) {
    // A `json` column keeps the line ends that it was given. They can only be between its values.
    yield lines.map((line) => `${line.replaceAll(/[\r\n]/g, ' ')}\n`).join('');
  }
}

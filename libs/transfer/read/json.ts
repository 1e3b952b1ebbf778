import { enforce, Problem } from '#problem';
import { isJsonObject, parseJson, type Json } from '#values';
import { COLUMNS } from '../limits.ts';
import { recordsByBraces, recordsByLine, type RecordText } from './json-records.ts';
import type { Cell, Row, Table } from './table.ts';
import type { Text } from './text.ts';

/** `[id],[name]` is the header of a CSV file. Comments and code fences are not JSON, but are not CSV either. */
export function looksLikeJson(start: string): boolean {
  return /^\s*(?:(?:\/\/|```).*[\r\n]\s*)?(?:\{\s*["}]|\[\s*(?:[[\]{"\d]|$))/.test(start);
}

/** JSON or JSON Lines, whichever `start` shows it to be. */
export function openJson(text: Text, start: string): Table {
  const isByLine = /^\s*\{.*\}[ \t]*[\r\n]/.test(start);
  const headers: string[] = [];
  const places = new Map<string, number>();

  function placeOf(name: string): number {
    let place = places.get(name);
    if (place === undefined) {
      enforce(COLUMNS, headers.length + 1);
      places.set(name, (place = headers.push(name) - 1));
    }
    return place;
  }

  function rowOf({ number, text: source }: RecordText): Row {
    const record = parsed(source);
    const cells: Cell[] = [];
    if (record instanceof Problem || !isJsonObject(record)) {
      const fault =
        record instanceof Problem ? record.message.replace('The body', 'The record') : 'Expected a JSON object.';
      return { number, cells, size: 0, fault };
    }
    for (const [name, json] of Object.entries(record)) cells[placeOf(name)] = { kind: 'json', json };
    return { number, cells, size: source.length };
  }

  return {
    headers,
    notes: text.notes,
    async *rows() {
      for await (const records of (isByLine ? recordsByLine : recordsByBraces)(text.read())) yield records.map(rowOf);
    },
  };
}

function parsed(text: string): Json | Problem {
  try {
    return parseJson(text);
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}

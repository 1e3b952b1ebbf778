import type { Store } from '#sql';
import { entryJson, newestId, readEntries, type AuditEntry, type AuditFilter } from './entries.ts';

const BATCH = 1000;

const CSV_COLUMNS = [
  'id',
  'at',
  'model',
  'recordId',
  'action',
  'actorType',
  'actorId',
  'requestId',
  'address',
  'before',
  'after',
] as const;

export interface ExportFormat {
  readonly contentType: string;
  readonly header: string;
  line(entry: AuditEntry): string;
}

export const EXPORT_FORMATS = {
  jsonl: {
    contentType: 'application/x-ndjson',
    header: '',
    // JSON escapes line breaks in strings, so any that are left are only white space.
    line: (entry) => `${entryJson(entry).replaceAll(/[\r\n]/g, ' ')}\n`,
  },
  csv: {
    contentType: 'text/csv; charset=utf-8',
    header: `${CSV_COLUMNS.join(',')}\r\n`,
    line: (entry) => `${CSV_COLUMNS.map((column) => csvCell(entry[column] ?? '')).join(',')}\r\n`,
  },
} as const satisfies Record<string, ExportFormat>;

/**
 * The entries that there are when it is called, oldest first. Each batch is a statement of its own, so a slow reader
 * holds no connection.
 */
export async function exportEntries(
  store: Store,
  filter: AuditFilter,
  format: ExportFormat,
): Promise<AsyncIterable<string>> {
  return chunks(store, { ...filter, beforeId: String((await newestId(store)) + 1n) }, format);
}

async function* chunks(store: Store, filter: AuditFilter, format: ExportFormat): AsyncIterable<string> {
  yield format.header;
  let afterId: string | undefined;
  do {
    const page = await readEntries(store, { ...filter, afterId }, 'ASC', BATCH);
    yield page.entries.map((entry) => format.line(entry)).join('');
    afterId = page.lastId;
  } while (afterId);
}

/** A leading apostrophe keeps a spreadsheet from running the text as a formula. */
export function csvCell(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

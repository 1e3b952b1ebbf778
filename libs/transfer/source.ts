import { Problem } from '#problem';
import type { Dataset, Principal, RowSource, SourceRow } from '#query';
import type { Schema } from '#schema';
import type { Bytes } from './bytes.ts';
import { Headers, refusedFile } from './columns.ts';
import { datasetNamed } from './names.ts';
import type { ReadOptions } from './options.ts';
import { openTable } from './read/open.ts';
import type { Expected } from './read/table.ts';
import { Records } from './records.ts';
import { isLabelledTotal, rowOfSums } from './totals.ts';

export interface FileToImport {
  readonly bytes: Bytes;
  readonly dataset: Dataset;
  /** Its name, when it is one of several. */
  readonly file?: string;
}

export interface Importer {
  readonly schema: Schema;
  readonly principal: Principal;
  /** Ends every reading of the file, the passes that look ahead included. */
  readonly signal: AbortSignal;
}

export interface FileSource extends RowSource {
  /** They are complete once the file has been read. */
  notes(): readonly string[];
  /** How much of the file has been read, from 0 to 1. */
  fraction(): number;
}

/** Finds out how the file is written, and checks its header against the dataset. It takes no connection. */
export async function openSource(importer: Importer, given: FileToImport, options: ReadOptions): Promise<FileSource> {
  const { schema, principal, signal } = importer;
  const { dataset, file } = given;
  let position = 0;
  const bytes: Bytes = {
    size: given.bytes.size,
    async *read(start = 0, end) {
      position = start;
      for await (const chunk of given.bytes.read(start, end)) {
        signal.throwIfAborted();
        position += chunk.length;
        yield chunk;
      }
    },
  };
  const headers = new Headers(schema, dataset, principal, options, file !== undefined);
  let emptyRow: number | undefined;
  const onEmptyRow = (number: number): void => void (emptyRow ??= number);
  const expected = { ...expectedOf(schema, dataset, headers), onEmptyRow };
  async function open(): Promise<Records> {
    const records = new Records(schema, await openTable(bytes, expected, options), headers, options);
    await records.checkHeader();
    return records;
  }

  const first = await open().catch((error: unknown) => Promise.reject(inFile(file, error)));
  const {
    places,
    mayBeEmpty,
    table: { notes },
  } = first;
  // An open workbook holds its texts in memory, so of several files each is opened again when its turn comes.
  const opened = file === undefined ? first : undefined;
  return {
    dataset,
    file,
    notes() {
      const skipped = `Empty rows, such as row ${emptyRow}, were left out. emptyRows=keep imports them as records of nulls.`;
      const all = emptyRow !== undefined && mayBeEmpty ? [...notes, skipped] : notes;
      return all.map((note) => (file ? `${file}: ${note}` : note));
    },
    fraction: () => position / (bytes.size || 1),
    columnOf: (field) => places?.get(field),
    async *read() {
      try {
        yield* readRecords(opened ?? (await open()), options.lastRow === undefined);
      } catch (error) {
        throw inFile(file, error);
      }
    },
  };
}

export function expectedOf(schema: Schema, dataset: Dataset, headers: Headers): Expected {
  return {
    isHeader: (text) => headers.fieldOf(text) !== undefined,
    isSheet(name) {
      const named = datasetNamed(schema, name);
      return named?.model === dataset.model && named.relation === dataset.relation;
    },
  };
}

export async function* readRecords(records: Records, looksForTotals: boolean): AsyncGenerator<SourceRow[]> {
  let sums: Promise<number | undefined> | undefined;
  for await (const rows of records.table.rows()) {
    for (const { number } of looksForTotals ? rows.filter(isLabelledTotal) : []) {
      if (number !== (await (sums ??= rowOfSums(readRecords(records, false))))) continue;
      const message = `It seems to hold totals. Leave it out with lastRow=${number - 1}, or keep it with lastRow=${number}.`;
      throw refusedFile([{ row: number, code: 'ambiguous', message }]);
    }
    yield await records.of(rows);
  }
}

function inFile(file: string | undefined, error: unknown): unknown {
  if (file === undefined || !(error instanceof Problem)) return error;
  const { code, message, errors, extensions } = error;
  const detail = message.startsWith('Row ') ? `${file}, r${message.slice(1)}` : `${file}: ${message}`;
  return new Problem(code, detail, { errors: errors?.map((item) => ({ file, ...item })), extensions });
}

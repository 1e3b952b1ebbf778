import type { ExportCursor } from '#query';
import { writeParquet } from './parquet.ts';
import { writeCsv, writeJsonLines } from './text.ts';
import { writeXlsx } from './xlsx.ts';

export interface ExportFormat {
  readonly contentType: string;
  /** `name` is that of the dataset. */
  readonly write: (cursor: ExportCursor, name: string) => AsyncIterable<string | Buffer>;
  /**
   * Sent when an export fails midway, so that what came before does not parse as a whole file. The formats that end in
   * an index need none.
   */
  readonly brokenEnd?: string;
}

const BROKE_OFF = 'The export failed here, and this file is not complete.';

/** By the name that `format` takes, which is also the file's extension. */
export const EXPORT_FORMATS = {
  csv: { contentType: 'text/csv; charset=utf-8', write: writeCsv, brokenEnd: `"${BROKE_OFF}` },
  jsonl: { contentType: 'application/x-ndjson', write: writeJsonLines, brokenEnd: BROKE_OFF },
  xlsx: { contentType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', write: writeXlsx },
  parquet: { contentType: 'application/vnd.apache.parquet', write: writeParquet },
} as const satisfies Record<string, ExportFormat>;

export const EXPORT_FORMAT_NAMES = Object.keys(EXPORT_FORMATS) as (keyof typeof EXPORT_FORMATS)[];

import type { ProblemItem } from '#problem';
import type { JsonObject } from '#values';
import type { Dataset } from '../dataset.ts';

/** A row of a file, with its values as a request's body would give them. */
export interface SourceRow {
  readonly number: number;
  /** It holds only fields of the dataset. */
  readonly values: JsonObject;
  /** About how many characters it holds. */
  readonly size: number;
  /** Why it, or some of its values, could not be read. */
  readonly errors?: readonly ProblemItem[];
}

export interface RowSource {
  readonly dataset: Dataset;
  /** Its name, when it is one of several. */
  readonly file?: string;
  /** The fields of a unique. Rows that match a record by them update it. */
  readonly onConflict?: readonly string[];
  /** Each call starts again from the first row. The pieces are small, so that other work gets a turn between them. */
  read(): AsyncIterable<readonly SourceRow[]>;
  /** Where a field is in the file, counted from 1. */
  columnOf(field: string): number | undefined;
}

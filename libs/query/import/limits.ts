import type { Limit } from '#problem';

export const IMPORT_TIME: Limit = {
  name: 'importTime',
  max: 1_800_000,
  unit: 'milliseconds for an import, once its file has come',
  code: 'statement_timeout',
};

export const MISSING_REFERENCES: Limit = {
  name: 'missingReferences',
  max: 100_000,
  unit: 'missing records that the rows of a self-reference or a cycle refer to',
};

/** A row that refers to a skipped row of its own model is skipped in turn, which takes one more pass. */
export const IMPORT_PASSES: Limit = { name: 'importPasses', max: 12, unit: 'passes over the files of an import' };

/** An import that is going to fail stops looking for more errors here. One that skips rows lists no more. */
export const LISTED_ROW_ERRORS = 100;

/**
 * What one statement writes. A policy that searches its own model scans the statement's rows once for each of them, so
 * callers with policies get shorter statements.
 */
export const BATCH = { serviceRows: 2000, rows: 1000, characters: 2 * 2 ** 20 };

/**
 * PostgreSQL slows every snapshot on the server while one transaction has more than 64 subtransactions. So an import
 * takes savepoints past this many batches only once it knows that it needs them.
 */
export const FREE_SAVEPOINTS = 24;

import type { Limit } from '#problem';

export const CREATED_ROWS: Limit = {
  name: 'createdRows',
  max: 10_000,
  unit: 'records in a body, nested ones included',
};
export const NESTING_DEPTH: Limit = { name: 'nestingDepth', max: 6, unit: 'levels of nested records' };
export const NESTED_RELATIONS: Limit = { name: 'nestedRelations', max: 32, unit: 'relations nested in a body' };
export const MATCHED_ROWS: Limit = { name: 'matchedRows', max: 50_000, unit: 'records changed by a filter' };
export const TOUCHED_ROWS: Limit = {
  name: 'touchedRows',
  max: 200_000,
  unit: 'records written by a request, cascades included',
};
export const WRITE_TIME: Limit = {
  name: 'writeTime',
  max: 60_000,
  unit: 'milliseconds for all the statements of a write',
  code: 'statement_timeout',
};
export const BATCH_OPERATIONS: Limit = { name: 'batchOperations', max: 1000, unit: 'operations in a batch' };
export const REFERENCED_LENGTH: Limit = {
  name: 'referencedLength',
  max: 8 * 2 ** 20,
  unit: 'characters of JSON that the references of a batch stand for',
};
export const IDEMPOTENCY_KEY_LENGTH: Limit = {
  name: 'idempotencyKeyLength',
  max: 255,
  unit: 'characters in an idempotency key',
};

export const IDEMPOTENCY_HOURS = 24;

/** Each write with an idempotency key adds one row and sweeps up to this many, so expired rows cannot pile up. */
export const SWEPT_KEYS = 100;

/** Validation stops here, so that the refusal of a large body is not larger than the body. */
export const LISTED_ERRORS = 1000;

/** How often a write is tried when it loses a deadlock, or a race to create a record. */
export const ATTEMPTS = 5;

export const HISTORY_PAGE = { default: 20, max: 200 };

/** A calculation keeps this many digits on either side of the point: as many as a body may hold. */
export const RESULT_DIGITS = 1000;

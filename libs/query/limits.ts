import type { Limit } from '#problem';

export const INCLUDE_DEPTH: Limit = { name: 'includeDepth', max: 6, unit: 'levels of include' };
export const INCLUDES: Limit = { name: 'includes', max: 64, unit: 'included relations' };
export const FILTERS: Limit = { name: 'filters', max: 64, unit: 'filters' };
export const IN_LIST: Limit = { name: 'inList', max: 1000, unit: 'values in a list' };
export const PATH_DEPTH: Limit = { name: 'pathDepth', max: 6, unit: 'relations in a path' };
export const RELATION_HOPS: Limit = { name: 'relationHops', max: 48, unit: 'relations followed by filters' };
export const SORT_KEYS: Limit = { name: 'sortKeys', max: 8, unit: 'fields to sort by' };
export const OFFSET: Limit = { name: 'offset', max: 1_000_000, unit: 'rows skipped' };
export const SEARCH_LENGTH: Limit = { name: 'searchLength', max: 500, unit: 'characters to search for' };
export const GROUP_KEYS: Limit = { name: 'groupKeys', max: 8, unit: 'fields to group by' };
export const MEASURES: Limit = { name: 'measures', max: 64, unit: 'sums, averages, minimums and maximums' };
export const RESPONSE_ROWS: Limit = { name: 'responseRows', max: 50_000, unit: 'records in a response' };
export const RESPONSE_BYTES: Limit = { name: 'responseBytes', max: 64 * 2 ** 20, unit: 'bytes in a response' };
export const EXPORTED_ROW_BYTES: Limit = {
  name: 'exportedRowBytes',
  max: RESPONSE_BYTES.max,
  unit: 'bytes in one row of an export',
};
export const STATEMENT_LENGTH: Limit = { name: 'statementLength', max: 2 ** 20, unit: 'characters of SQL' };

/** Compiling stops at this many characters of pieces. It is more than a statement's, since some are folded away. */
export const DRAFTED_LENGTH = 4 * STATEMENT_LENGTH.max;

/** The characters of SQL kept compiled, over all schemas of the process. */
export const CACHED_SQL_LENGTH = 16 * 2 ** 20;

/** The characters of SQL kept with a tenant's namespace filled in, over all tenants of the process. */
export const TENANT_SQL_LENGTH = 32 * 2 ** 20;

/** The forms of one statement that are kept for principals with different roles, permissions or scopes. */
export const CACHED_VARIANTS = 32;

/** A cursor must fit in a URL. Past this many bytes of sort values it counts rows instead. */
export const CURSOR_POSITION_LENGTH = 1024;

/** Search reads this many characters of a record, shared among its fields. More could overflow a tsvector. */
export const SEARCHED_LENGTH = 200_000;

import type { Limit } from '#problem';

export const BODY_DEPTH: Limit = { name: 'bodyDepth', max: 64, unit: 'levels of nesting in a body' };
/** A body is checked before its sender is known, and every wrong value in it costs an error. */
export const BODY_VALUES: Limit = { name: 'bodyValues', max: 100_000, unit: 'values in a body' };
export const PAGE_SIZE: Limit = { name: 'pageSize', max: 1000, unit: 'items in a page' };
export const NAME_LENGTH: Limit = { name: 'nameLength', max: 200, unit: 'characters in a name' };
/** A slug is a label of a host name. */
export const SLUG_LENGTH: Limit = { name: 'slugLength', max: 63, unit: 'characters in a slug' };
/** Runtimes hold all of a tenant's keys in memory. */
export const SERVICE_KEYS: Limit = { name: 'serviceKeys', max: 100, unit: 'usable service keys in a tenant' };
export const WAITING_OPERATIONS: Limit = {
  name: 'waitingOperations',
  max: 50,
  unit: 'unfinished operations in a tenant',
  code: 'rate_limited',
};
/** After this, `?wait=true` gives up and answers 202. */
export const WAIT_TIME: Limit = { name: 'waitTime', max: 30 * 60_000, unit: 'milliseconds of waiting' };
export const REPORTED_FIELDS: Limit = { name: 'reportedFields', max: 100, unit: 'bad fields in one answer' };
export const ACTIVITY_TEXT: Limit = { name: 'activityText', max: 1000, unit: 'characters kept of one text' };
export const ACTIVITY_INPUT: Limit = { name: 'activityInput', max: 32_768, unit: 'characters kept of one request' };
export const TOKEN_DAYS: Limit = { name: 'tokenDays', max: 366, unit: 'days in the life of a personal token' };

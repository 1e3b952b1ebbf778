import { quoteText } from '#sql';

// The SQL in which the inventory says what a row of a stranger's copy must be true of.

export const isListOfObjects = (json: string): string =>
  `jsonb_typeof(${json}::jsonb) = 'array' AND NOT ${json}::jsonb @? 'strict $[*] ? (@.type() != "object")'`;

export const isOneOf = (column: string, values: readonly string[]): string =>
  `${column} IN (${values.map(quoteText).join(', ')})`;

/** A list of objects, each of which passes `tests`, conditions of a JSON path. */
export const isListWhere = (json: string, ...tests: readonly string[]): string =>
  `${isListOfObjects(json)} AND NOT ${json}::jsonb @? 'strict $[*] ? (!exists(@ ? (${tests.join(' && ')})))'`;

/** A condition of a JSON path. */
export const has = (type: string, ...members: readonly string[]): string =>
  members.map((member) => `@.${member}.type() == "${type}"`).join(' && ');

export const isActor = (json: string): string =>
  `(${json} IS NULL OR ${json}::jsonb @? 'strict $ ? (${has('string', 'type')} && (${has('string', 'id')} || @.id == null))')`;

export const hasNoNull = (...arrays: readonly string[]): string =>
  arrays.map((array) => `array_position(${array}, NULL) IS NULL`).join(' AND ');

/** Null passes: whether a column may hold it is for its table to say. */
export const areFinite = (...times: readonly string[]): string =>
  `(${times.map((time) => `isfinite(${time})`).join(' AND ')}) IS NOT FALSE`;

import type { Limit } from '#problem';

export const JSON_DEPTH: Limit = { name: 'jsonDepth', max: 100, unit: 'levels of nesting in JSON' };

export const JSON_VALUES: Limit = { name: 'jsonValues', max: 1_000_000, unit: 'values in one JSON text' };

/** Each costs many times what a number that a double holds does. */
export const JSON_EXACT_NUMBERS: Limit = {
  name: 'jsonExactNumbers',
  max: 250_000,
  unit: 'numbers in one JSON text that a double would change, such as 1.50',
};

export const NUMBER_DIGITS: Limit = { name: 'numberDigits', max: 1000, unit: 'digits on either side of the point' };

/** PostgreSQL writes numbers out in full, so without this a small body of `1e999`s would come back as gigabytes. */
export const JSON_EXPONENTS: Limit = {
  name: 'jsonExponents',
  max: 10_000_000,
  unit: 'as the sum of all exponents in one JSON text',
};

export const MATCHED_LENGTH: Limit = { name: 'matchedLength', max: 65_536, unit: 'characters in text with @regex' };

/** One match cannot be interrupted. At worst this much takes about half a second. */
export const MATCH_WORK: Limit = {
  name: 'matchWork',
  max: 5_000_000,
  unit: "as a value's characters times the instructions of its @regex",
};

export const MATCH_TIME: Limit = { name: 'matchTime', max: 1000, unit: 'milliseconds of @regex in one request' };

export const XML_DEPTH: Limit = { name: 'xmlDepth', max: 100, unit: 'levels of nesting in XML' };

/** A slug is made from this many characters. Normalising a longer run of accents would take quadratic time. */
export const SLUG_SOURCE_LENGTH = 500;

/** Past this, a value's further faults go unreported. */
export const ERRORS_PER_FIELD: Limit = { name: 'errorsPerField', max: 100, unit: 'errors reported for one field' };

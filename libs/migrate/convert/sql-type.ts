export type Family =
  | 'text'
  | 'integer'
  | 'float'
  | 'decimal'
  | 'boolean'
  | 'instant'
  | 'time'
  | 'json'
  | 'bytes'
  /** Text with a syntax of its own: a UUID, an address, XML or bits. */
  | 'notation';

/** The type of one value: a list column's type is that of its items. */
export interface SqlType {
  /** Such as `character varying(20)`. */
  readonly text: string;
  /** Such as `character varying`. */
  readonly base: string;
  readonly args: readonly number[];
  readonly family: Family;
}

const FAMILIES: Readonly<Record<string, Family>> = {
  text: 'text',
  character: 'text',
  'character varying': 'text',
  smallint: 'integer',
  integer: 'integer',
  oid: 'integer',
  bigint: 'integer',
  real: 'float',
  'double precision': 'float',
  numeric: 'decimal',
  money: 'decimal',
  boolean: 'boolean',
  date: 'instant',
  'timestamp with time zone': 'instant',
  'timestamp without time zone': 'instant',
  'time with time zone': 'time',
  'time without time zone': 'time',
  json: 'json',
  jsonb: 'json',
  bytea: 'bytes',
};

/** Reads `format_type`'s spelling. */
export function parseType(spelling: string): SqlType {
  const text = spelling.replace(/\[\]$/, '');
  const base = text.replace(/\(.*\)/, '');
  const args = /\((.*)\)/.exec(text)?.[1]?.split(',').map(Number) ?? [];
  return { text, base, args, family: FAMILIES[base] ?? 'notation' };
}

export const INSTANT = parseType('timestamp with time zone');

export function isList(spelling: string): boolean {
  return spelling.endsWith('[]');
}

export function isNumber({ family }: SqlType): boolean {
  return family === 'integer' || family === 'float' || family === 'decimal';
}

export function isTemporal({ family }: SqlType): boolean {
  return family === 'instant' || family === 'time';
}

import type { SchemaElement } from 'hyparquet-writer';
import type { Digits } from '#query';
import type { ScalarField } from '#schema';
import { isJsonArray, numberText, parseJson, stringifyJson, type Json } from '#values';
import { elementKindOf } from '../cells/kinds.ts';

export interface ParquetColumn {
  readonly name: string;
  /** One element, or for a list three. The last is that of the values. */
  readonly elements: readonly SchemaElement[];
  readonly valueOf: (cell: string) => unknown;
  /** Some values were given trailing zeros, to reach the one scale that a column can have. */
  readonly isPadded: boolean;
}

interface Leaf {
  readonly element: Omit<SchemaElement, 'name'>;
  readonly valueOf: (text: string) => unknown;
  readonly isPadded?: boolean;
}

/** The widest decimal that readers take as one. Past it they give a double. */
const MOST_DIGITS = 38;

const TEXT: Leaf = {
  element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } },
  valueOf: (text) => text,
};

/** By the column's type in PostgreSQL, where its kind does not say enough. */
const OF_COLUMN: Readonly<Record<string, Leaf>> = {
  smallint: { element: { type: 'INT32', converted_type: 'INT_16' }, valueOf: Number },
  integer: { element: { type: 'INT32' }, valueOf: Number },
  real: { element: { type: 'FLOAT' }, valueOf: (text) => Math.fround(Number(text)) },
  uuid: {
    element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } },
    valueOf: (text) => text,
  },
  money: decimalLeaf(19, 2),
};

const OF_KIND: Readonly<Record<string, Leaf>> = {
  boolean: { element: { type: 'BOOLEAN' }, valueOf: (text) => text === 'true' },
  whole: { element: { type: 'INT64' }, valueOf: BigInt },
  float: { element: { type: 'DOUBLE' }, valueOf: Number },
  bytes: { element: { type: 'BYTE_ARRAY' }, valueOf: (text) => Buffer.from(text, 'base64') },
  json: {
    element: { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'JSON' } },
    valueOf: (text) => text,
  },
  date: {
    element: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
    valueOf: (text) => Date.parse(text) / 86_400_000,
  },
  instant: {
    element: {
      type: 'INT64',
      converted_type: 'TIMESTAMP_MICROS',
      logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MICROS' },
    },
    valueOf: microsecondsOf,
  },
};

/** A Decimal field whose type gives no digits that Parquet can take. Its values decide, and so must be measured. */
export function needsMeasuring(field: ScalarField): boolean {
  return field.sqlType.startsWith('numeric') && (declaredDigits(field)?.precision ?? Infinity) > MOST_DIGITS;
}

/** Every column may hold nulls, since a policy can hide any field. */
export function parquetColumn(field: ScalarField, digits: Digits | undefined): ParquetColumn {
  const { name, list } = field;
  const { element, valueOf, isPadded = false } = leafOf(field, digits);
  const optional = { repetition_type: 'OPTIONAL' } as const;
  if (!list) return { name, elements: [{ name, ...optional, ...element }], valueOf, isPadded };

  const isJson = elementKindOf(field) === 'json';
  const itemOf = (item: Json): unknown => {
    if (isJson) return stringifyJson(item);
    return item === null ? null : valueOf(typeof item === 'string' ? item : (numberText(item) ?? stringifyJson(item)));
  };
  return {
    name,
    isPadded,
    elements: [
      { name, ...optional, converted_type: 'LIST', logical_type: { type: 'LIST' }, num_children: 1 },
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      { name: 'element', ...optional, ...element },
    ],
    valueOf(cell) {
      const items = parseJson(cell);
      return isJsonArray(items) ? items.map(itemOf) : null;
    },
  };
}

function leafOf(field: ScalarField, digits: Digits | undefined): Leaf {
  const kind = elementKindOf(field);
  const declared = declaredDigits(field);
  if (digits) {
    // A column with a scale pads its values again when they come back.
    const scale = (declared ? digits.needed : digits.most) ?? 0;
    if ((digits.whole ?? 0) + scale > MOST_DIGITS) return TEXT;
    return { ...decimalLeaf(MOST_DIGITS, scale), isPadded: digits.least !== digits.most };
  }
  if (declared) return decimalLeaf(declared.precision, declared.scale);
  if (kind !== 'time') return OF_COLUMN[field.sqlType.replace('[]', '')] ?? OF_KIND[kind] ?? TEXT;
  const isAdjustedToUTC = field.sqlType.includes('with time zone');
  return {
    element: { type: 'INT64', logical_type: { type: 'TIME', isAdjustedToUTC, unit: 'MICROS' } },
    valueOf: (text) => microsecondsOf(`1970-01-01T${text}`),
  };
}

function declaredDigits({ sqlType }: ScalarField): { precision: number; scale: number } | undefined {
  const [, precision, scale] = /^numeric\((\d+),(\d+)\)/.exec(sqlType) ?? [];
  return precision === undefined ? undefined : { precision: Number(precision), scale: Number(scale) };
}

function decimalLeaf(precision: number, scale: number): Leaf {
  const stored =
    precision <= 18
      ? ({ type: precision <= 9 ? 'INT32' : 'INT64' } as const)
      : ({ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16 } as const);
  return {
    element: {
      ...stored,
      converted_type: 'DECIMAL',
      precision,
      scale,
      logical_type: { type: 'DECIMAL', precision, scale },
    },
    valueOf(text) {
      const [whole = '', fraction = ''] = text.split('.');
      return BigInt(whole + fraction.padEnd(scale, '0').slice(0, scale));
    },
  };
}

/** Since 1970, of a time in UTC. */
function microsecondsOf(text: string): bigint {
  const [seconds, fraction = ''] = text.replace('Z', '').split('.');
  return BigInt(Date.parse(`${seconds}Z`)) * 1000n + BigInt(fraction.padEnd(6, '0'));
}

import { isUuid, type Scalar, type ScalarField, type ValueType } from '#schema';
import { elementType } from '../sql/types.ts';

/** A value in a statement. */
export interface Operand {
  readonly sql: string;
  /** Of an element, when it is a list. */
  readonly sqlType: string;
  readonly list: boolean;
  /** For a value that is known before the statement runs: the same value as a uuid, or null when it is not one. */
  readonly asUuid?: () => string;
}

const TEXT = 'text';
const INSTANT = 'timestamp with time zone';
const UTC_TIME = 'timestamp without time zone';

const SQL_TYPES: Readonly<Record<Scalar, string>> = {
  String: TEXT,
  Boolean: 'boolean',
  Int: 'bigint',
  BigInt: 'bigint',
  Float: 'double precision',
  Decimal: 'numeric',
  DateTime: INSTANT,
  Json: 'jsonb',
  Bytes: 'bytea',
  File: TEXT,
};

/** Column types that lack operators or do not mix with their scalar's usual type, and what they are read as. */
const READ_AS: Readonly<Record<string, string>> = {
  'character varying': TEXT,
  xml: TEXT,
  '"bit"': TEXT,
  'bit varying': TEXT,
  oid: 'bigint',
  money: 'numeric',
  json: 'jsonb',
};

export function sqlTypeOf(type: ValueType): string {
  return type.kind === 'scalar' ? SQL_TYPES[type.scalar] : TEXT;
}

export function fieldOperand(field: ScalarField, sql: string): Operand {
  const operand = { sql, sqlType: elementType(field), list: field.list };
  // A cast would write an address as 10.0.0.1/32, which is not how the API shows it.
  if (operand.sqlType === 'inet') return convert(operand, TEXT, (value) => `abbrev(${value})`);
  if (operand.sqlType.startsWith('time ')) {
    const sqlType = operand.sqlType.includes('without') ? UTC_TIME : INSTANT;
    return convert(operand, sqlType, (value) => `(DATE '1970-01-01' + ${value})`);
  }
  return cast(operand, READ_AS[operand.sqlType] ?? operand.sqlType);
}

export function uuidOrNull(text: unknown): string | null {
  return typeof text === 'string' && isUuid(text) ? text : null;
}

export function cast(operand: Operand, sqlType: string): Operand {
  if (operand.sqlType === sqlType) return operand;
  return { sql: `(${operand.sql})::${sqlType}${operand.list ? '[]' : ''}`, sqlType, list: operand.list };
}

export function asText(operand: Operand): string {
  return cast(operand, TEXT).sql;
}

/** In the usual type of its scalar, so that it mixes with any other value of that scalar. */
export function standard(operand: Operand, type: ValueType): Operand {
  const sqlType = sqlTypeOf(type);
  return sqlType === INSTANT && isZoneless(operand)
    ? acrossUtc(cast(operand, UTC_TIME), INSTANT)
    : cast(operand, sqlType);
}

/** Two operands in types that compare, leaving a column as it is where it can, so that its index still applies. */
export function align(left: Operand, right: Operand): readonly [string, string] {
  return [toward(left, right).sql, toward(right, left).sql];
}

function toward(operand: Operand, other: Operand): Operand {
  const { sqlType } = other;
  if (operand.sqlType === sqlType) return operand;
  if (sqlType === 'uuid' && operand.asUuid) return { sql: operand.asUuid(), sqlType, list: operand.list };
  if (operand.sqlType === 'uuid') return other.asUuid ? operand : cast(operand, TEXT);
  if (sqlType === 'bpchar' && operand.sqlType === TEXT) return cast(operand, sqlType);
  if (operand.sqlType === INSTANT && isZoneless(other)) return acrossUtc(operand, UTC_TIME);
  // A real is compared as the digits that the API shows: widening 0.1 would make it 0.10000000149.
  if (operand.sqlType === 'real') return cast(cast(operand, TEXT), 'double precision');
  return operand;
}

function isZoneless({ sqlType }: Operand): boolean {
  return sqlType === UTC_TIME || sqlType === 'date';
}

/** A plain cast between the two would use the session's time zone. */
function acrossUtc(operand: Operand, sqlType: string): Operand {
  return convert(operand, sqlType, (value) => `(${value} AT TIME ZONE 'UTC')`);
}

function convert({ sql, list }: Operand, sqlType: string, each: (value: string) => string): Operand {
  return { sql: list ? `ARRAY(SELECT ${each('item.item')} FROM unnest(${sql}) item)` : each(sql), sqlType, list };
}

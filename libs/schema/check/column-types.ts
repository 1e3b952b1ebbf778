import type { Report } from '../report.ts';
import type { FieldType, NativeType, Scalar } from '../schema.ts';
import type { AttributeNode } from '../syntax/tree.ts';
import { readInteger } from './arguments.ts';

export const SQL_TYPES: Readonly<Record<Scalar, string>> = {
  String: 'text',
  Boolean: 'boolean',
  Int: 'integer',
  BigInt: 'bigint',
  Float: 'double precision',
  Decimal: 'numeric',
  DateTime: 'timestamp with time zone',
  Json: 'jsonb',
  Bytes: 'bytea',
  File: 'uuid',
};

interface Native {
  readonly scalar: Scalar;
  /** `()` marks where the arguments go. */
  readonly sql: string;
  readonly bounds?: readonly (readonly [min: number, max: number])[];
  /** What PostgreSQL assumes when no argument is given. */
  readonly implied?: readonly number[];
}

const LENGTH = [[1, 10_485_760]] as const;
const FRACTION_DIGITS = [[0, 6]] as const;
const DIGITS = [1, 1000] as const;

const NATIVES = new Map<string, Native>([
  ['Text', { scalar: 'String', sql: 'text' }],
  ['VarChar', { scalar: 'String', sql: 'character varying()', bounds: LENGTH }],
  ['Char', { scalar: 'String', sql: 'character()', bounds: LENGTH, implied: [1] }],
  ['Bit', { scalar: 'String', sql: 'bit()', bounds: LENGTH, implied: [1] }],
  ['VarBit', { scalar: 'String', sql: 'bit varying()', bounds: LENGTH }],
  ['Uuid', { scalar: 'String', sql: 'uuid' }],
  ['Xml', { scalar: 'String', sql: 'xml' }],
  ['Inet', { scalar: 'String', sql: 'inet' }],
  ['Citext', { scalar: 'String', sql: 'text' }],
  ['Boolean', { scalar: 'Boolean', sql: 'boolean' }],
  ['Integer', { scalar: 'Int', sql: 'integer' }],
  ['SmallInt', { scalar: 'Int', sql: 'smallint' }],
  ['Oid', { scalar: 'Int', sql: 'oid' }],
  ['BigInt', { scalar: 'BigInt', sql: 'bigint' }],
  ['DoublePrecision', { scalar: 'Float', sql: 'double precision' }],
  ['Real', { scalar: 'Float', sql: 'real' }],
  ['Decimal', { scalar: 'Decimal', sql: 'numeric()', bounds: [DIGITS, [0, 1000]] }],
  ['Money', { scalar: 'Decimal', sql: 'money' }],
  ['Timestamp', { scalar: 'DateTime', sql: 'timestamp() without time zone', bounds: FRACTION_DIGITS }],
  ['Timestamptz', { scalar: 'DateTime', sql: 'timestamp() with time zone', bounds: FRACTION_DIGITS }],
  ['Date', { scalar: 'DateTime', sql: 'date' }],
  ['Time', { scalar: 'DateTime', sql: 'time() without time zone', bounds: FRACTION_DIGITS }],
  ['Timetz', { scalar: 'DateTime', sql: 'time() with time zone', bounds: FRACTION_DIGITS }],
  ['Json', { scalar: 'Json', sql: 'json' }],
  ['JsonB', { scalar: 'Json', sql: 'jsonb' }],
  ['ByteA', { scalar: 'Bytes', sql: 'bytea' }],
]);

/** The names that no block can take. File is not one: see `isFileNode`. */
export function isScalar(name: string): name is Scalar {
  return name !== 'File' && Object.hasOwn(SQL_TYPES, name);
}

export function readNative(node: AttributeNode, type: FieldType, report: Report): NativeType | undefined {
  const [prefix, name = ''] = node.name.text.split('.');
  const native = NATIVES.get(name);
  if (!native) {
    const advice = report.suggest(name, NATIVES.keys());
    return report.error(node.name.span, 'unknown_type', `${node.name.text} is not a PostgreSQL type.${advice}`);
  }
  if (type.kind !== 'scalar' || type.scalar !== native.scalar) {
    return report.error(node.name.span, 'type_mismatch', `${node.name.text} is for ${native.scalar} fields.`);
  }
  if (name === 'Citext') {
    const message = `${prefix}.Citext needs an extension. The field is stored as text: uniques ignore case, but case matters to filters, ids and upserts. @lower folds it.`;
    return report.warn(node.name.span, 'substituted', message);
  }
  const args: number[] = [];
  for (const [position, { value }] of node.args.entries()) {
    const bounds = native.bounds?.[position];
    if (!bounds) return report.error(value.span, 'invalid_argument', `${node.name.text} has too many arguments.`);
    const number = readInteger(value, bounds[0], Math.min(bounds[1], args[0] ?? Infinity), report);
    if (number === undefined) return undefined;
    args.push(number);
  }
  if (name === 'Decimal' && args.length === 1) args.push(0);
  return { name, args: args.length > 0 ? args : (native.implied ?? []) };
}

export function sqlTypeOf(type: FieldType, list: boolean): string {
  return elementSqlType(type) + (list ? '[]' : '');
}

function elementSqlType(type: FieldType): string {
  if (type.kind !== 'scalar') return type.kind === 'enum' ? 'text' : 'jsonb';
  const { name = '', args = [] } = type.native ?? {};
  return NATIVES.get(name)?.sql.replace('()', args.length > 0 ? `(${args.join(',')})` : '') ?? SQL_TYPES[type.scalar];
}

/** The SQL type without its length or precision. */
export function baseType(sqlType: string): string {
  return sqlType.replace(/\(.*\)/, '');
}

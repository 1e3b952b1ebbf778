import type { Scalar } from '#schema';

export interface ColumnType {
  readonly scalar: Scalar;
  /** A `@db.*` attribute, or nothing where the plain type is the same. */
  readonly native: string;
}

/** By PostgreSQL's name without its arguments: the scalar, its `@db` type, and whether only arguments call for that. */
const TYPES = new Map<string, readonly [Scalar, native?: string, onlyWithArguments?: true]>([
  ['text', ['String']],
  ['name', ['String']],
  ['character varying', ['String', 'VarChar', true]],
  ['character', ['String', 'Char', true]],
  ['bpchar', ['String']],
  ['bit', ['String', 'Bit']],
  ['bit varying', ['String', 'VarBit']],
  ['uuid', ['String', 'Uuid']],
  ['xml', ['String', 'Xml']],
  ['inet', ['String', 'Inet']],
  ['citext', ['String', 'Citext']],
  ['boolean', ['Boolean']],
  ['smallint', ['Int', 'SmallInt']],
  ['integer', ['Int']],
  ['oid', ['Int', 'Oid']],
  ['bigint', ['BigInt']],
  ['real', ['Float', 'Real']],
  ['double precision', ['Float']],
  ['numeric', ['Decimal', 'Decimal', true]],
  ['money', ['Decimal', 'Money']],
  ['timestamp with time zone', ['DateTime', 'Timestamptz', true]],
  ['timestamp without time zone', ['DateTime', 'Timestamp']],
  ['date', ['DateTime', 'Date']],
  ['time without time zone', ['DateTime', 'Time']],
  ['time with time zone', ['DateTime', 'Timetz']],
  ['jsonb', ['Json']],
  ['json', ['Json', 'Json']],
  ['bytea', ['Bytes']],
]);

/** Undefined for a type that the schema language lacks. */
export function columnType(sqlType: string): ColumnType | undefined {
  const args = /\([\d,-]+\)/.exec(sqlType)?.[0] ?? '';
  const known = TYPES.get(sqlType.replace(args, '').replace(/^.*\.citext$/, 'citext'));
  if (!known) return undefined;
  const [scalar, native, onlyWithArguments] = known;
  // A negative scale rounds to tens or hundreds, and such values fit the plain type.
  const isPlain = native === undefined || (onlyWithArguments && (args === '' || args.includes('-')));
  return { scalar, native: isPlain ? '' : `@db.${native}${args}` };
}

import type { ScalarField } from '#schema';

/**
 * How a field's values are written in a cell. A `token` is text that spaces are never part of, and `json` is a list as
 * well as a Json field.
 */
export type Kind =
  | 'text'
  | 'token'
  | 'bytes'
  | 'enum'
  | 'boolean'
  | 'whole'
  | 'decimal'
  | 'float'
  | 'instant'
  | 'date'
  | 'time'
  | 'json';

const OF_NATIVE: Readonly<Record<string, Kind>> = {
  Uuid: 'token',
  Inet: 'token',
  Date: 'date',
  Time: 'time',
  Timetz: 'time',
};

const OF_SCALAR: Readonly<Record<string, Kind>> = {
  String: 'text',
  Bytes: 'bytes',
  Boolean: 'boolean',
  Int: 'whole',
  BigInt: 'whole',
  Decimal: 'decimal',
  Float: 'float',
  DateTime: 'instant',
  Json: 'json',
};

export function kindOf(field: ScalarField): Kind {
  return field.list ? 'json' : elementKindOf(field);
}

export function elementKindOf({ type }: ScalarField): Kind {
  if (type.kind !== 'scalar') return type.kind === 'enum' ? 'enum' : 'json';
  return OF_NATIVE[type.native?.name ?? ''] ?? OF_SCALAR[type.scalar] ?? 'token';
}

export function isNumeric(kind: string | undefined): boolean {
  return kind === 'whole' || kind === 'decimal' || kind === 'float';
}

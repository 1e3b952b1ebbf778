import type { ValueType } from '../expression.ts';
import { NUMBERS } from '../field-types.ts';
import type { Member, Scalar } from '../schema.ts';

export function scalarType(scalar: Scalar): ValueType {
  return { kind: 'scalar', scalar, list: false };
}

export const BOOLEAN = scalarType('Boolean');
export const STRING = scalarType('String');
export const NULL: ValueType = { kind: 'null' };

export function valueTypeOf({ type, list }: Pick<Member, 'type' | 'list'>): ValueType {
  if (type.kind === 'enum') return { kind: 'enum', name: type.name, list };
  if (type.kind === 'shape') return { kind: 'scalar', scalar: 'Json', list };
  // To an expression, a file is its id.
  return { kind: 'scalar', scalar: type.scalar === 'File' ? 'String' : type.scalar, list };
}

export function isList(type: ValueType): boolean {
  return type.kind !== 'null' && type.list;
}

export function listOf(type: ValueType): ValueType {
  return type.kind === 'null' ? type : { ...type, list: true };
}

export function elementOf(type: ValueType): ValueType {
  return type.kind === 'null' ? type : { ...type, list: false };
}

/** Whether the type is one value of one of these scalars. */
export function is(type: ValueType | undefined, ...scalars: readonly Scalar[]): boolean {
  return type?.kind === 'scalar' && !type.list && scalars.includes(type.scalar);
}

export function isNumber(type: ValueType | undefined): boolean {
  return is(type, ...NUMBERS);
}

/** The type that holds values of both, if there is one. */
export function commonType(a: ValueType, b: ValueType): ValueType | undefined {
  if (a.kind === 'null' || b.kind === 'null') return a.kind === 'null' ? b : a;
  if (describeType(a) === describeType(b)) return a;
  if (a.kind !== 'scalar' || b.kind !== 'scalar' || !isNumber(a) || !isNumber(b)) return undefined;
  return NUMBERS.indexOf(a.scalar) > NUMBERS.indexOf(b.scalar) ? a : b;
}

export function describeType(type: ValueType): string {
  if (type.kind === 'null') return 'null';
  return (type.kind === 'enum' ? type.name : type.scalar) + (type.list ? '[]' : '');
}

import { scalarOf, type FieldType, type Member, type Scalar } from '#schema';
import { needsValue } from '../json-schema/member.ts';
import { braces, localName } from './text.ts';

export type Direction = 'input' | 'output';

const SCALARS: Readonly<Record<Scalar, readonly [output: string, input?: string]>> = {
  String: ['string'],
  Boolean: ['boolean'],
  Int: ['number'],
  Float: ['number'],
  BigInt: ['string', 'string | number | bigint'],
  Decimal: ['string', 'string | number | bigint'],
  DateTime: ['string', 'string | Date'],
  Json: ['Json'],
  Bytes: ['string'],
  File: ['string'],
};

export function elementType(type: FieldType, direction: Direction): string {
  if (type.kind === 'enum') return localName(type.name);
  if (type.kind === 'shape') return localName(type.name, direction === 'input' ? 'Input' : '');
  const [output, input = output] = SCALARS[type.scalar];
  return direction === 'input' ? input : output;
}

export function wrapped(
  element: string,
  { list, optional }: Pick<Member, 'list' | 'optional'>,
  direction: Direction,
): string {
  const item = element.includes(' ') ? `(${element})` : element;
  const value = list ? `${direction === 'input' ? 'readonly ' : ''}${item}[]` : element;
  return optional ? `${value} | null` : value;
}

export function memberType(member: Member, direction: Direction): string {
  return wrapped(elementType(member.type, direction), member, direction);
}

/** With `isWhole`, every member is there: defaults have been filled in, and an absent value is null. */
export function membersType(members: Iterable<Member>, direction: Direction, isWhole = false): string {
  const properties = Array.from(members, (member) => ({
    name: member.name,
    doc: member.doc,
    optional: !isWhole && !needsValue(member),
    value: memberType(member, direction),
  }));
  return properties.length > 0 ? braces(properties) : 'NoArguments';
}

export function filterType({ type, list }: Member): string {
  const scalar = scalarOf(type);
  if (list) return `Listed<${elementType(type, 'input')}>`;
  if (type.kind === 'shape' || scalar === 'Json') return 'JsonFilter';
  return scalar === 'String' ? 'Text' : `Compared<${elementType(type, 'input')}>`;
}

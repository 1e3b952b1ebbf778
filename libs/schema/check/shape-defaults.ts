import type { Span } from '../expression.ts';
import { typeName } from '../field-types.ts';
import { storedNames } from '../lookup.ts';
import type { Default, FieldType, Member, Scalar } from '../schema.ts';
import type { ModelScope } from './draft.ts';

const JSON_TYPES: Readonly<Record<Exclude<Scalar, 'Json'>, readonly string[]>> = {
  File: ['string'],
  String: ['string'],
  Boolean: ['boolean'],
  Int: ['number'],
  Float: ['number'],
  BigInt: ['string', 'number'],
  Decimal: ['string', 'number'],
  DateTime: ['string'],
  Bytes: ['string'],
};

/** A column's default never passes through the API's validation, so its structure is held to its `type` block here. */
export function checkShapeDefault(given: Default, { name, type }: Member, span: Span, scope: ModelScope): void {
  if (given.kind !== 'literal' || type.kind !== 'shape') return;
  for (const text of [given.value].flat()) {
    const fault = valueFault(JSON.parse(String(text)), type, name, scope);
    if (fault) scope.report.error(span, 'invalid_value', `This default does not fit ${type.name}: ${fault}.`);
  }
}

function valueFault(value: unknown, type: FieldType, path: string, scope: ModelScope): string | undefined {
  const mismatch = `${path} must be of type ${typeName(type)}`;
  if (type.kind === 'scalar') {
    return type.scalar === 'Json' || JSON_TYPES[type.scalar].includes(typeof value) ? undefined : mismatch;
  }
  if (type.kind === 'enum') {
    return typeof value === 'string' && storedNames(scope.enums.get(type.name)).has(value) ? undefined : mismatch;
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return mismatch;
  const entries = new Map<string, unknown>(Object.entries(value));
  for (const member of scope.shapes.get(type.name)?.members.values() ?? []) {
    const fault = memberFault(entries.get(member.name), member, `${path}.${member.name}`, scope);
    if (fault) return fault;
    entries.delete(member.name);
  }
  const [surplus] = entries.keys();
  return surplus === undefined ? undefined : `${path} has no member "${surplus}"`;
}

function memberFault(value: unknown, member: Member, path: string, scope: ModelScope): string | undefined {
  if (value === undefined) return member.optional || member.list || member.default ? undefined : `${path} is missing`;
  if (value === null && member.optional) return undefined;
  if (!member.list) return valueFault(value, member.type, path, scope);
  if (!Array.isArray(value)) return `${path} must be a list`;
  return value.map((item) => valueFault(item, member.type, `${path}[]`, scope)).find(Boolean);
}

import type { ProblemItem } from '#problem';
import type { Member, Schema } from '#schema';
import { Faults, Refusal } from './faults.ts';
import type { Json } from './json/json.ts';
import { stringifyJson } from './json/stringify.ts';
import type { MatchBudget } from './match-budget.ts';
import { elementReader, jsonReader, listReader, perMember, scalarReader, type Reader } from './reader.ts';
import { jsonType } from './types/json.ts';
import { valueTypeOf } from './types/lookup.ts';
import type { ValueType } from './types/value-type.ts';

export type Checked<Value> = { readonly value: Value } | { readonly errors: ProblemItem[] };

/**
 * A whole field of a request body as parameter text for its column, after its transforms and validators. A list is one
 * array literal. Null is SQL NULL for an optional field, and JSON null for a required Json field.
 */
export function parseInput(schema: Schema, member: Member, json: Json, budget?: MatchBudget): Checked<string | null> {
  return json === null && member.optional
    ? { value: null }
    : run(parameterReader(schema, member), member, json, budget);
}

/** Checks a value as `parseInput` does, for a member that is kept as JSON, such as a claim. */
export function checkValue(schema: Schema, member: Member, json: Json, budget?: MatchBudget): Checked<Json> {
  return run(jsonReader(schema, member), member, json, budget);
}

/**
 * Text from a URL as parameter text for one element of the member's type. It is only to be compared with, so
 * transforms, validators and the column's length do not apply.
 */
export function parseText(
  schema: Schema,
  member: Pick<Member, 'type'>,
  text: string,
): { readonly value: string } | { readonly error: string } {
  const type = valueTypeOf(schema, member.type);
  const value = type.fromText(text);
  return value instanceof Refusal ? { error: value.message } : { value: parameterOf(type, value) };
}

/** Like `parseText`, for one element of a caller's claim. Identity providers often send a number as a string. */
export function parseClaim(schema: Schema, member: Pick<Member, 'type'>, claim: unknown): string | undefined {
  if (claim === null || claim === undefined) return undefined;
  const type = valueTypeOf(schema, member.type);
  const value = typeof claim === 'string' && type !== jsonType ? type.fromText(claim) : type.fromJson(claim as Json);
  return value instanceof Refusal ? undefined : parameterOf(type, value);
}

function run<Value>(read: Reader<Value>, member: Member, json: Json, budget?: MatchBudget): Checked<Value> {
  const faults = new Faults(budget);
  const value = read(json, member.name, faults);
  return faults.items.length > 0 ? { errors: faults.items } : { value };
}

function parameterOf(type: ValueType, value: string): string {
  return type.toParameter ? type.toParameter(value) : value;
}

const parameterReader = perMember<string>((schema, member) => {
  const element = parameterElementReader(schema, member);
  if (!member.list) return element;
  const read = listReader(member, element);
  return (json, path, faults) => arrayLiteral(read(json, path, faults));
});

function parameterElementReader(schema: Schema, member: Member): Reader<string> {
  const type = valueTypeOf(schema, member.type);
  if (type === jsonType) {
    const read = elementReader(schema, member);
    return (json, path, faults) => stringifyJson(read(json, path, faults));
  }
  const read = scalarReader(member, type);
  return (json, path, faults) => parameterOf(type, read(json, path, faults));
}

function arrayLiteral(elements: readonly string[]): string {
  return `{${elements.map((element) => `"${element.replace(/["\\]/g, '\\$&')}"`).join(',')}}`;
}

import type { Literal, Member, Schema, Shape } from '#schema';
import { type Faults, memberPath, Refusal } from './faults.ts';
import { generateId } from './generate-id.ts';
import { isJsonArray, isJsonObject, type Json, memberOf } from './json/json.ts';
import { parseJson } from './json/parse.ts';
import { checkStorable } from './json/storable.ts';
import { transform } from './rules/transforms.ts';
import { lengthCheck, valueCheck } from './rules/validators.ts';
import { jsonType } from './types/json.ts';
import { valueTypeOf } from './types/lookup.ts';
import type { ValueType } from './types/value-type.ts';

/** What it returns means nothing once it has added a fault. */
export type Reader<Value> = (json: Json, path: string, faults: Faults) => Value;

const REQUIRED = new Refusal('required', 'A value is required.');
const NOT_NULL = new Refusal('required', 'Cannot be null.');
const NOT_A_LIST = new Refusal('invalid_type', 'Expected an array.');
const NOT_AN_OBJECT = new Refusal('invalid_type', 'Expected an object.');

/** Prepares a member's reader the first time that it is asked for, which lets a shape contain itself. */
export function perMember<Value>(
  prepare: (schema: Schema, member: Member) => Reader<Value>,
): (schema: Schema, member: Member) => Reader<Value> {
  const readers = new WeakMap<Member, Reader<Value>>();
  return (schema, member) => {
    let reader = readers.get(member);
    if (!reader) readers.set(member, (reader = prepare(schema, member)));
    return reader;
  };
}

/** Reads one element that is not JSON itself, to its canonical text. */
export function scalarReader(member: Member, type: ValueType): Reader<string> {
  const checks = member.validators
    .filter(({ kind }) => !(member.list && kind === 'length'))
    .map((validator) => ({ check: valueCheck(validator, type), isMatch: validator.kind === 'regex' }));
  if (type.fit) checks.unshift({ check: type.fit, isMatch: false });
  return (json, path, faults) => {
    const value =
      json === null ? NOT_NULL : type.fromJson(typeof json === 'string' ? transform(json, member.transforms) : json);
    if (value instanceof Refusal) {
      faults.add(path, value);
      return '';
    }
    for (const { check, isMatch } of checks) {
      faults.add(path, isMatch ? faults.matchBudget.spend(() => check(value)) : check(value));
    }
    return value;
  };
}

export function listReader<Value>(member: Member, element: Reader<Value>): Reader<Value[]> {
  const checks = member.validators
    .filter((validator) => validator.kind === 'length')
    .map((validator) => lengthCheck(validator, 'item', (items: readonly Json[]) => items.length));
  return (json, path, faults) => {
    if (!isJsonArray(json)) {
      faults.add(path, NOT_A_LIST);
      return [];
    }
    for (const check of checks) faults.add(path, check(json));
    const values: Value[] = [];
    for (const item of json) if (!faults.full) values.push(element(item, `${path}[${values.length}]`, faults));
    return values;
  };
}

/** Reads one element to the JSON that the API would show. */
export function elementReader(schema: Schema, member: Member): Reader<Json> {
  const shape = member.type.kind === 'shape' ? schema.shapes.get(member.type.name) : undefined;
  if (shape) return shapeReader(schema, shape);
  const type = valueTypeOf(schema, member.type);
  if (type === jsonType) return readAnyJson;
  const read = scalarReader(member, type);
  return (json, path, faults) => {
    const value = read(json, path, faults);
    return type.toJson ? type.toJson(value) : value;
  };
}

/** Reads a whole member to the JSON that the API would show. */
export const jsonReader = perMember<Json>((schema, member) => {
  const element = elementReader(schema, member);
  const read = member.list ? listReader(member, element) : element;
  return (json, path, faults) => (json === null && member.optional ? null : read(json, path, faults));
});

function readAnyJson(json: Json, path: string, faults: Faults): Json {
  checkStorable(json, path, faults);
  return json;
}

function shapeReader(schema: Schema, shape: Shape): Reader<Json> {
  const unknown = new Refusal('unknown_field', `${shape.name} has no such field.`);
  return (json, path, faults) => {
    if (!isJsonObject(json)) {
      faults.add(path, json === null ? NOT_NULL : NOT_AN_OBJECT);
      return null;
    }
    for (const key of Object.keys(json)) if (!shape.members.has(key)) faults.add(memberPath(path, key), unknown);
    const entries: [string, Json][] = [];
    for (const member of shape.members.values()) {
      const place = `${path}.${member.name}`;
      const given = memberOf(json, member.name);
      const value = given === undefined ? defaultOf(schema, member) : jsonReader(schema, member)(given, place, faults);
      if (value !== undefined) entries.push([member.name, value]);
      else if (!member.optional) faults.add(place, REQUIRED);
    }
    return Object.fromEntries(entries);
  };
}

/** The default of a member that no column stands behind, as the API shows it. */
export function defaultOf(schema: Schema, member: Member): Json | undefined {
  const type = valueTypeOf(schema, member.type);
  const shown = (literal: Literal): Json => {
    if (typeof literal === 'boolean') return literal;
    if (type === jsonType) return parseJson(literal);
    const value = type.fromText(literal);
    if (value instanceof Refusal) return literal;
    return type.toJson ? type.toJson(value) : value;
  };
  const { default: given } = member;
  if (given?.kind === 'literal') return typeof given.value === 'object' ? given.value.map(shown) : shown(given.value);
  if (given?.kind === 'now') return new Date().toISOString();
  if (given?.kind === 'id') return generateId(given);
  return member.list ? [] : undefined;
}

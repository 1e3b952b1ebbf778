import { enumNamed, type Enum, type FieldType, type Member, type Shape } from '#schema';
import { defaultOf, valueTypeOf, type JsonSchema } from '#values';
import type { Definitions } from './definitions.ts';
import { arrayOf, byName, described, nullable, objectOf, oneName } from './keywords.ts';
import { validated, validatedList } from './validators.ts';

/** One element of a type, as it is sent or as it is shown. */
export function elementSchema(definitions: Definitions, type: FieldType, direction: 'input' | 'output'): JsonSchema {
  const { schema } = definitions;
  if (type.kind === 'enum') return definitions.refer(type.name, () => enumSchema(enumNamed(schema, type.name)));
  const shape = type.kind === 'shape' ? schema.shapes.get(type.name) : undefined;
  if (!shape) return valueTypeOf(schema, type)[direction === 'input' ? 'inputSchema' : 'outputSchema'];
  return direction === 'input'
    ? definitions.refer(`${shape.name}.Input`, () => shapeInput(definitions, shape))
    : definitions.refer(shape.name, () => shapeOutput(definitions, shape));
}

export function inputSchema(definitions: Definitions, member: Member): JsonSchema {
  const element = validated(elementSchema(definitions, member.type, 'input'), member);
  const value = member.list ? validatedList(arrayOf(element), member) : element;
  return member.optional ? nullable(value) : value;
}

/** It has no validators, because a stored value may be older than they are. */
export function outputSchema(definitions: Definitions, member: Member, mayBeNull = member.optional): JsonSchema {
  const element = elementSchema(definitions, member.type, 'output');
  const value = member.list ? arrayOf(element) : element;
  return mayBeNull ? nullable(value) : value;
}

export function withDefault(definitions: Definitions, member: Member, schema: JsonSchema): JsonSchema {
  return member.default?.kind === 'literal' ? { ...schema, default: defaultOf(definitions.schema, member) } : schema;
}

/** Whether a value must be given, because nothing else would supply one. */
export function needsValue(member: Member): boolean {
  return !member.optional && !member.list && !member.default && !member.transforms.some(({ kind }) => kind === 'slug');
}

function enumSchema({ doc, values }: Enum): JsonSchema {
  const notes = values.map((value) => value.doc && `\`${value.name}\`: ${value.doc}`);
  return described(oneName(values.map(({ name }) => name)), doc, ...notes);
}

export function shapeInput(definitions: Definitions, { doc, members }: Shape): JsonSchema {
  const properties = byName(members.values(), (member) =>
    described(withDefault(definitions, member, inputSchema(definitions, member)), member.doc),
  );
  const required = [...members.values()].filter(needsValue).map(({ name }) => name);
  return described(objectOf(properties, required), doc);
}

/** It is open, and asks for nothing that has a default, because stored JSON is not rewritten when its type changes. */
function shapeOutput(definitions: Definitions, { doc, members }: Shape): JsonSchema {
  const properties = byName(members.values(), (member) => described(outputSchema(definitions, member), member.doc));
  const required = [...members.values()].filter(needsValue).map(({ name }) => name);
  return described({ ...objectOf(properties, required), additionalProperties: undefined }, doc);
}

import type { JsonSchema } from '#values';

export function objectOf(properties: Readonly<Record<string, JsonSchema>>, required?: readonly string[]): JsonSchema {
  return { type: 'object', properties, required: required?.length ? required : undefined, additionalProperties: false };
}

/** An object that always has all of its properties. */
export function wholeObjectOf(properties: Readonly<Record<string, JsonSchema>>): JsonSchema {
  return objectOf(properties, Object.keys(properties));
}

export function arrayOf(items: JsonSchema): JsonSchema {
  return { type: 'array', items };
}

/** One of some names. JSON Schema has no empty `enum`. */
export function oneName(names: readonly string[]): JsonSchema {
  return names.length > 0 ? { type: 'string', enum: names } : { not: {} };
}

export function nullable(schema: JsonSchema): JsonSchema {
  if (schema.$ref !== undefined || schema.enum !== undefined) return { anyOf: [schema, { type: 'null' }] };
  return schema.type === undefined ? schema : { ...schema, type: [schema.type, 'null'].flat() };
}

export function described(schema: JsonSchema, ...sentences: readonly (string | false | undefined)[]): JsonSchema {
  const description = [...sentences, schema.description]
    .filter((sentence) => typeof sentence === 'string')
    .join('\n\n');
  return description === '' ? schema : { ...schema, description };
}

export function byName<Item extends { readonly name: string }>(
  items: Iterable<Item>,
  schemaOf: (item: Item) => JsonSchema,
): Record<string, JsonSchema> {
  return Object.fromEntries(Array.from(items, (item) => [item.name, schemaOf(item)]));
}

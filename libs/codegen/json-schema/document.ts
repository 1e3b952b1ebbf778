import type { Schema } from '#schema';
import type { JsonSchema } from '#values';
import { createSchema, patchSchema, replaceSchema } from './bodies.ts';
import { Definitions } from './definitions.ts';
import { elementSchema, shapeInput } from './member.ts';
import { recordSchema } from './record.ts';

/** Everything is under `$defs`, by the names that the OpenAPI document gives it. */
export function jsonSchemaDocument(schema: Schema): JsonSchema {
  const definitions = new Definitions(schema, '#/$defs/', false);
  for (const model of schema.models.values()) {
    for (const define of [recordSchema, createSchema, replaceSchema, patchSchema]) define(definitions, model);
  }
  for (const name of schema.enums.keys()) elementSchema(definitions, { kind: 'enum', name }, 'output');
  for (const { name, parameters } of schema.procedures.values()) {
    definitions.refer(`${name}.Arguments`, () => shapeInput(definitions, { name, members: parameters }));
  }
  return { $schema: 'https://json-schema.org/draft/2020-12/schema', $defs: Object.fromEntries(definitions.buildAll()) };
}

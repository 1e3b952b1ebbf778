import type { Schema } from '#schema';
import { namedExports, schemaConstants, schemaTypes } from './schema-types.ts';
import { zodSchemas } from './zod-schemas.ts';

/** Gives the source of a file in `templates/`, by its name without the extension. */
export type Templates = (name: string) => string;

const HEADING = '// Written by `terrace generate`. Change the schema, and not this file.\n/* eslint-disable */';
const TYPES = ['values', 'records'];
const CLIENT = ['query-string', 'transport', 'by-model', 'collection', 'batch', 'auth', 'files', 'live', 'client'];

const IMPORT = /^import [^;]+;\n/gm;
const EXPORTED = /^export (?:async )?(?:type|interface|class|const|function) ([\w$]+)/gm;
/** The client's templates export much to each other that is nobody else's business. */
const PRIVATE_VALUE = /^export (?=(?:async )?(?:class|const|function) (?!ApiError\b|create[A-Z]))/gm;

/** A client with no dependencies. */
export function clientModule(schema: Schema, templates: Templates, { tanstack = false } = {}): string {
  const enclosed: Templates = (name) => templates(name).replaceAll(PRIVATE_VALUE, '');
  return moduleOf(schema, enclosed, [...CLIENT, ...(tanstack ? ['tanstack'] : [])], schemaConstants(schema));
}

/** Types alone, which is all that a tenant's functions may import. */
export function functionsModule(schema: Schema, templates: Templates): string {
  return moduleOf(schema, templates, ['context']);
}

export function zodModule(schema: Schema, templates: Templates): string {
  return moduleOf(schema, templates, ['zod-values', 'zod-rules'], zodSchemas(schema), "import { z } from 'zod';");
}

function moduleOf(schema: Schema, templates: Templates, names: readonly string[], ending = '', imports = ''): string {
  const fixed = [...TYPES, ...names].map((name) =>
    templates(name).replaceAll('\r\n', '\n').replaceAll(IMPORT, '').trim(),
  );
  const body = [schemaTypes(schema), ...fixed, ending].filter(Boolean).join('\n\n');
  const taken = new Set(Array.from(body.matchAll(EXPORTED), ([, name = '']) => name));
  return `${[HEADING, imports, body, namedExports(schema, taken.add('default'))].filter(Boolean).join('\n\n')}\n`;
}

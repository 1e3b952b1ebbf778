import { MEASURE_NAMES } from '#query';
import { keyOf, relationsOf, typeName, type Model, type ScalarField } from '#schema';
import type { JsonSchema } from '#values';
import { createSchema, patchSchema } from '../json-schema/bodies.ts';
import type { Definitions } from '../json-schema/definitions.ts';
import { arrayOf, described, objectOf, oneName } from '../json-schema/keywords.ts';
import { elementSchema } from '../json-schema/member.ts';
import { measurableFields, readableFields } from '../json-schema/record.ts';
import { dataOf, idOf, queryOf, refuseOthers } from './arguments.ts';
import { toolName, type Tool, type ToolRequest } from './tool.ts';

export interface ModelTool extends Tool {
  /** What the caller must be allowed to do to some record, for the tool to be of any use. */
  readonly action: 'read' | 'create' | 'update' | 'delete';
}

type Properties = Record<string, JsonSchema>;

interface Kind extends Pick<ModelTool, 'action' | 'effect'>, Pick<ToolRequest, 'method' | 'route'> {
  readonly verb: string;
  readonly describe: (model: Model) => string;
  /** The arguments that travel in the query string. */
  readonly query?: (model: Model) => Properties;
  readonly data?: (definitions: Definitions, model: Model) => JsonSchema;
}

const STRING = { type: 'string' };
const WHERE = described(
  STRING,
  'A condition, such as: total > 10 && contains(lower(title), "red") && author.name != null && comments?[pinned]',
);
const PAGE = {
  limit: { type: 'integer', minimum: 0 },
  cursor: described(STRING, 'The nextCursor of the page before.'),
};

const KINDS: readonly Kind[] = [
  {
    verb: 'list',
    action: 'read',
    effect: 'reads',
    method: 'GET',
    route: '/api/:model',
    describe: (model) => `Finds ${model.name} records, a page at a time. ${outline(model)}`,
    query: (model) => ({
      where: WHERE,
      ...(model.search && { search: described(STRING, 'Words to look for.') }),
      sort: described(arrayOf(STRING), 'Field names. A leading minus sorts in descending order.'),
      ...selection(model),
      ...PAGE,
      count: { type: 'boolean', description: 'Also give the total.' },
    }),
  },
  {
    verb: 'get',
    action: 'read',
    effect: 'reads',
    method: 'GET',
    route: '/api/:model/:id',
    describe: ({ name }) => `Reads one ${name}.`,
    query: selection,
  },
  {
    verb: 'aggregate',
    action: 'read',
    effect: 'reads',
    method: 'GET',
    route: '/aggregate/:model',
    describe: ({ name }) => `Counts and measures ${name} records, in all or by group.`,
    query: (model) => ({
      where: WHERE,
      groupBy: described(arrayOf(STRING), 'Field names.'),
      ...measures(model),
      ...PAGE,
    }),
  },
  {
    verb: 'create',
    action: 'create',
    effect: 'adds',
    method: 'POST',
    route: '/api/:model',
    describe: ({ name }) => `Creates one ${name}.`,
    data: createSchema,
  },
  {
    verb: 'update',
    action: 'update',
    effect: 'changes',
    method: 'PATCH',
    route: '/api/:model/:id',
    describe: ({ name }) => `Changes the given fields of one ${name}.`,
    data: patchSchema,
  },
  {
    verb: 'delete',
    action: 'delete',
    effect: 'changes',
    method: 'DELETE',
    route: '/api/:model/:id',
    describe: ({ name }) => `Deletes one ${name}.`,
  },
];

export function modelTools(model: Model): ModelTool[] {
  return KINDS.map((kind) => toolOf(model, kind));
}

function toolOf(model: Model, { verb, action, effect, method, route, describe, query, data }: Kind): ModelTool {
  const hasId = route.endsWith(':id');
  const required = [...(hasId ? ['id'] : []), ...(data ? ['data'] : [])];
  return {
    name: toolName(verb, model.name),
    description: describe(model),
    action,
    effect,
    input: (definitions) =>
      objectOf(
        {
          ...(hasId && { id: idSchema(definitions, model) }),
          ...(data && { data: data(definitions, model) }),
          ...query?.(model),
        },
        required,
      ),
    request(args) {
      const optional = Object.keys(query?.(model) ?? {});
      refuseOthers(args, [...required, ...optional]);
      const params = { model: encodeURIComponent(model.route), ...(hasId && { id: idOf(args, model) }) };
      return { method, route, params, query: queryOf(args, optional), body: data && dataOf(args) };
    },
  };
}

function idSchema(definitions: Definitions, model: Model): JsonSchema {
  const parts = keyOf(model).map(({ type }) => elementSchema(definitions, type, 'output'));
  const [only, ...others] = parts;
  if (only && others.length === 0) return described(only, `Its ${model.key.join()}.`);
  const list = { ...arrayOf({ anyOf: parts }), minItems: parts.length, maxItems: parts.length };
  return described(list, `Its ${model.key.join(', ')}, in that order.`);
}

function selection(model: Model): Properties {
  const relations = relationsOf(model).map(({ name }) => name);
  return {
    fields: described(arrayOf(oneName(readableFields(model).map(({ name }) => name))), 'Show only these.'),
    ...(relations.length > 0 && {
      include: described(
        arrayOf(STRING),
        `Relations to show, or paths of them joined by dots: ${relations.join(', ')}.`,
      ),
    }),
  };
}

function measures(model: Model): Properties {
  const properties = MEASURE_NAMES.flatMap((measure) => {
    const fields = measurableFields(model, measure);
    return fields.length > 0 ? [[measure, arrayOf(oneName(fields.map(({ name }) => name)))] as const] : [];
  });
  return Object.fromEntries(properties);
}

/** What it takes to write a condition, in few tokens. */
function outline(model: Model): string {
  const fields = [
    ...readableFields(model).map((field) => `${field.name} ${spelledType(field)}${field.doc ? ` (${field.doc})` : ''}`),
    ...relationsOf(model).map(({ name, target, list }) => `${name} ${target}${list ? '[]' : ''}`),
  ];
  return `${model.doc ? `${model.doc}\n` : ''}Fields: ${fields.join(', ')}.`;
}

function spelledType({ type, list, optional }: ScalarField): string {
  return typeName(type, list) + (optional && !list ? '?' : '');
}

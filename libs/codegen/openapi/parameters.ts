import { operatorsOf } from '#query';
import { keyOf, relationsOf, type Model, type ScalarField } from '#schema';
import type { JsonSchema } from '#values';
import { arrayOf, oneName } from '../json-schema/keywords.ts';
import { elementSchema } from '../json-schema/member.ts';
import { readableFields } from '../json-schema/record.ts';
import type { ApiDefinitions } from './api-definitions.ts';
import { commonParameters, SPREAD } from './common.ts';
import { pathParameter, queryParameter, type OpenApiObject } from './operation.ts';

const STRING = { type: 'string' };

/** A field of one of these names is filtered on as `name__eq`. */
const RESERVED = new Set([
  'where',
  'search',
  'trash',
  'sort',
  'fields',
  'include',
  'limit',
  'offset',
  'cursor',
  'count',
]);

export function idParameter(definitions: ApiDefinitions, model: Model, name = 'id'): OpenApiObject {
  const [first, ...rest] = keyOf(model);
  if (first && rest.length === 0) return pathParameter(name, textSchema(definitions, first));
  // As an array, each part is percent-encoded and the commas between them are not.
  const parts = { ...arrayOf(STRING), minItems: model.key.length, maxItems: model.key.length };
  return pathParameter(name, parts, `The parts of the key: \`${model.key.join(',')}\`.`);
}

export function filterParameters(definitions: ApiDefinitions, model: Model): OpenApiObject[] {
  return [
    definitions.parameters.refer(`${model.name}.filter`, () => {
      const operators = [...new Set(readableFields(model).flatMap(operatorsOf))].join(', ');
      const description = `As in \`field=v\`, \`field__op=v\` and \`relation.field__op=v\`. Operators: ${operators}.`;
      return { ...queryParameter('filter', filterSchema(definitions, model), description), ...SPREAD };
    }),
    ...commonParameters('where', model.search !== undefined && 'search'),
  ];
}

export function selectionParameters({ parameters }: ApiDefinitions, model: Model): OpenApiObject[] {
  const relations = relationsOf(model).map(({ name }) => name);
  const fields = parameters.refer(`${model.name}.fields`, () => {
    const names = [...readableFields(model).map(({ name }) => name), ...relations];
    return queryParameter('fields', arrayOf(oneName(names)), 'Show only these.');
  });
  if (relations.length === 0) return [fields];
  const include = parameters.refer(`${model.name}.include`, () => {
    const description = `Relations to show, or paths of them joined by dots: \`${relations.join('`, `')}\`.`;
    return queryParameter('include', arrayOf({ ...STRING, examples: relations }), description);
  });
  return [fields, include, ...commonParameters('includeOptions')];
}

export function pageParameters({ parameters }: ApiDefinitions, model: Model, size: number): OpenApiObject[] {
  const { max } = model.list;
  const limit = parameters.refer(`limit-${size}-${max}`, () =>
    queryParameter('limit', { type: 'integer', minimum: 0, default: size }, `Capped at ${max}.`),
  );
  return [limit, ...commonParameters('offset', 'cursor', 'count', model.softDelete !== undefined && 'trash')];
}

export function listParameters(definitions: ApiDefinitions, model: Model): OpenApiObject[] {
  return [
    ...filterParameters(definitions, model),
    ...commonParameters('sort'),
    ...pageParameters(definitions, model, model.list.default),
    ...selectionParameters(definitions, model),
  ];
}

/** How a value of the field is written in a URL. */
function textSchema(definitions: ApiDefinitions, { type }: ScalarField): JsonSchema {
  const isJson = type.kind === 'shape' || (type.kind === 'scalar' && type.scalar === 'Json');
  return isJson ? { ...STRING, contentMediaType: 'application/json' } : elementSchema(definitions, type, 'output');
}

/** Fields that take the same operators share a pattern: a property for each pair would multiply the size by ten. */
function filterSchema(definitions: ApiDefinitions, model: Model): JsonSchema {
  const properties: Record<string, JsonSchema> = {};
  const fieldsByOperators = new Map<string, string[]>();
  for (const field of readableFields(model)) {
    const name = RESERVED.has(field.name) ? `${field.name}__eq` : field.name;
    properties[name] = field.list ? STRING : textSchema(definitions, field);
    const key = operatorsOf(field).join('|');
    fieldsByOperators.set(key, [...(fieldsByOperators.get(key) ?? []), field.name]);
  }
  const patterns = [...fieldsByOperators].map(([operators, names]) => `^(${names.join('|')})__(${operators})$`);
  const relations = relationsOf(model).map(({ name }) => name);
  if (relations.length > 0) patterns.push(String.raw`^(${relations.join('|')})(__isnull|\..+)$`);
  return {
    type: 'object',
    description: '`in` and `not_in` take values separated by commas, and `isnull` takes true or false.',
    examples: [{}],
    properties,
    patternProperties: Object.fromEntries(patterns.map((pattern) => [pattern, {}])),
    additionalProperties: false,
  };
}

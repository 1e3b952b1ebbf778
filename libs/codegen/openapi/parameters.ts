import { operatorsOf } from '#query';
import { keyOf, relationsOf, scalarsOf, type Model, type ScalarField } from '#schema';
import type { JsonSchema } from '#values';
import type { Definitions } from '../json-schema/definitions.ts';
import { arrayOf, oneName } from '../json-schema/keywords.ts';
import { elementSchema } from '../json-schema/member.ts';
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

export function readableFields(model: Model): ScalarField[] {
  return scalarsOf(model).filter((field) => !field.writeOnly);
}

export function idParameter(definitions: Definitions, model: Model, name = 'id'): OpenApiObject {
  const [first, ...rest] = keyOf(model);
  if (first && rest.length === 0) return pathParameter(name, textSchema(definitions, first));
  // As an array, each part is percent-encoded and the commas between them are not.
  const parts = { ...arrayOf(STRING), minItems: model.key.length, maxItems: model.key.length };
  return pathParameter(name, parts, `The parts of the key: \`${model.key.join(',')}\`.`);
}

export function filterParameters(definitions: Definitions, model: Model): OpenApiObject[] {
  const filter = definitions.refer(`${model.name}.Filter`, () => filterSchema(definitions, model));
  return [
    { ...queryParameter('filter', filter, 'As in `field=v`, `field__op=v` and `relation.field__op=v`.'), ...SPREAD },
    ...commonParameters('where', model.search !== undefined && 'search'),
  ];
}

export function selectionParameters(definitions: Definitions, model: Model): OpenApiObject[] {
  const relations = relationsOf(model).map(({ name }) => name);
  const field = definitions.refer(`${model.name}.Field`, () =>
    oneName([...readableFields(model).map(({ name }) => name), ...relations]),
  );
  const fields = queryParameter('fields', arrayOf(field), 'Show only these.');
  if (relations.length === 0) return [fields];
  const include = definitions.refer(`${model.name}.Include`, () => ({
    ...STRING,
    description: 'A relation, or a path of relations joined by dots.',
    pattern: String.raw`^(${relations.join('|')})(\.\w+)*$`,
    examples: relations,
  }));
  return [
    fields,
    queryParameter('include', arrayOf(include), 'Relations to show.'),
    ...commonParameters('includeOptions'),
  ];
}

export function pageParameters(model: Model, sortedBy: string, size = model.list.default): OpenApiObject[] {
  return [
    queryParameter('sort', arrayOf(STRING), `${sortedBy} A leading \`-\` sorts downwards.`),
    queryParameter('limit', { type: 'integer', minimum: 0, default: size }, `Capped at ${model.list.max}.`),
    ...commonParameters('offset', 'cursor', 'count', model.softDelete !== undefined && 'trash'),
  ];
}

export function listParameters(definitions: Definitions, model: Model): OpenApiObject[] {
  return [
    ...filterParameters(definitions, model),
    ...pageParameters(model, model.search ? 'Fields, or `_relevance` with `search`.' : 'Fields.'),
    ...selectionParameters(definitions, model),
  ];
}

/** How a value of the field is written in a URL. */
function textSchema(definitions: Definitions, { type }: ScalarField): JsonSchema {
  const isJson = type.kind === 'shape' || (type.kind === 'scalar' && type.scalar === 'Json');
  return isJson ? { ...STRING, contentMediaType: 'application/json' } : elementSchema(definitions, type, 'output');
}

/** Fields that take the same operators share a pattern: a property for each pair would multiply the size by ten. */
function filterSchema(definitions: Definitions, model: Model): JsonSchema {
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
    properties,
    patternProperties: Object.fromEntries(patterns.map((pattern) => [pattern, {}])),
    additionalProperties: false,
  };
}

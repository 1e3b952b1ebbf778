import { enforce } from '#problem';
import { scalarOf, type Expression, type Model, type ScalarField, type Schema } from '#schema';
import { parseText } from '#values';
import { FILTERS, IN_LIST, RELATION_HOPS, SEARCH_LENGTH } from '../limits.ts';
import {
  appliesTo,
  isOperator,
  OPERATORS,
  operatorsOf,
  takesList,
  type Operator,
  type OperatorName,
} from '../read/operators.ts';
import type { Search } from '../read/search.ts';
import { describeMiss, suggestibleFields, walk, type FieldPath, type Walk } from './field-path.ts';
import { itemsOf, parseBoolean, WAIT, type Parameter, type Parameters } from './parameters.ts';
import { didYouMean, invalidParameter, quoted, unknownParameter } from './refusal.ts';
import { parseWhere } from './where.ts';

/** One of the conditions that a request's rows must all meet. */
export type Filter =
  | FieldFilter
  | { readonly kind: 'where'; readonly expression: Expression }
  | ({ readonly kind: 'search' } & Search);

export interface FieldFilter extends FieldPath {
  readonly kind: 'field';
  readonly operator: OperatorName;
  readonly negated: boolean;
  readonly slot?: number;
}

/** Takes `where`, `search` and every parameter that is left, each of which must be a filter. */
export function parseFilters(schema: Schema, model: Model, parameters: Parameters, values: unknown[]): Filter[] {
  const conditions = parameters.takeAll('where');
  const search = parameters.take('search');
  const rest = parameters.takeRest().filter(({ name }) => name !== WAIT || model.fields.has(WAIT));
  enforce(FILTERS, conditions.length + rest.length);

  const fieldFilters = rest.map((parameter) => fieldFilter(schema, model, parameters, parameter, values));
  enforce(
    RELATION_HOPS,
    fieldFilters.reduce((hops, { relations }) => hops + relations.length, 0),
  );
  const filters: Filter[] = fieldFilters;
  for (const text of conditions)
    filters.push({ kind: 'where', expression: parseWhere(schema, model, 'where', text, values) });
  if (search !== undefined) filters.push(searchFilter(model, search, values));
  return filters;
}

/** An empty search box shows everything. Only reads take it so: in a bulk write, a missing value must match nothing. */
export function ignoreBlankSearch(model: Model, parameters: Parameters): void {
  const blank = model.search && parameters.left.some(({ name, value }) => name === 'search' && value.trim() === '');
  if (blank) parameters.take('search');
}

function searchFilter(model: Model, text: string, values: unknown[]): Filter {
  if (!model.search) {
    const advice = model.fields.has('search') ? 'Filter on its field with search__eq.' : 'Add @@search([...]) to it.';
    throw invalidParameter('search', `${model.name} is not searchable. ${advice}`);
  }
  enforce(SEARCH_LENGTH, text.length);
  return { kind: 'search', slot: values.push(text) - 1, excludes: text.includes('-') };
}

function fieldFilter(
  schema: Schema,
  model: Model,
  parameters: Parameters,
  parameter: Parameter,
  values: unknown[],
): FieldFilter {
  const { name, value } = parameter;
  const [{ through, field }, operator] = splitName(schema, model, parameters, name);
  const relations = through.map((relation) => relation.name);
  const filter = (negated: boolean, slot?: number): FieldFilter => ({
    kind: 'field',
    relations,
    field: field.name,
    operator,
    negated,
    slot,
  });
  if (operator === 'isnull') return filter(parseBoolean(name, value));
  if (field.kind === 'relation') {
    throw invalidParameter(
      name,
      `${field.name} is a relation. Filter on one of its fields, or use ${field.name}__isnull.`,
    );
  }
  const definition: Operator = OPERATORS[operator];
  if (!appliesTo(definition, field)) {
    throw invalidParameter(
      name,
      `${operator} does not apply to ${field.name}, which takes ${operatorsOf(field).join(', ')}.`,
    );
  }
  return filter(definition.negated ?? false, values.push(argumentOf(schema, field, definition, parameter)) - 1);
}

/** A field's own name may hold `__`, so the whole name is tried as a field first. */
function splitName(schema: Schema, model: Model, parameters: Parameters, name: string): [Walk, OperatorName] {
  const whole = walk(schema, model, name);
  if ('field' in whole) return [whole, 'eq'];
  const split = name.lastIndexOf('__');
  if (split < 1) {
    if (name.includes('.') && !name.includes('[')) throw unknownParameter(name, describeMiss(whole));
    const message = `It is neither a parameter of this route nor a field of ${model.name}.`;
    throw unknownParameter(name, parameters.whyUnknown(name, message, suggestibleFields(model)));
  }
  const found = walk(schema, model, name.slice(0, split));
  if (!('field' in found)) throw unknownParameter(name, describeMiss(found));
  const operator = name.slice(split + 2);
  if (isOperator(operator)) return [found, operator];
  const names = Object.keys(OPERATORS);
  const advice = didYouMean(operator, names) || ` The operators are ${names.join(', ')}.`;
  throw unknownParameter(name, `There is no operator ${quoted(operator)}.${advice}`);
}

function argumentOf(schema: Schema, field: ScalarField, operator: Operator, parameter: Parameter): string | string[] {
  if (operator.pattern) return operator.pattern(parameter.value.replaceAll(/[\\%_]/g, '\\$&'));
  const parse = (text: string): string => {
    const parsed = parseText(
      schema,
      field,
      isTime(field) ? text.replace(/(:\d\d(?:\.\d+)?) (\d\d:\d\d)$/, '$1+$2') : text,
    );
    if ('error' in parsed) throw invalidParameter(parameter.name, parsed.error);
    return parsed.value;
  };
  if (!takesList(operator, field)) return parse(parameter.value);
  const items = itemsOf(parameter);
  enforce(IN_LIST, items.length);
  return items.map(parse);
}

/** The `+` of an offset arrives as a space unless it was encoded, and can mean nothing else. */
function isTime({ type }: ScalarField): boolean {
  return scalarOf(type) === 'DateTime';
}

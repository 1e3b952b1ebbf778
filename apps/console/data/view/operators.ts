import type { OutlineField } from '#codegen';
import type { Filter } from './view.ts';

/** In the order of the menu. `notnull` is the console's name for `isnull=false`. */
const LABELS = new Map([
  ['icontains', 'contains'],
  ['has', 'has'],
  ['eq', 'is'],
  ['ne', 'is not'],
  ['gt', '>'],
  ['gte', '≥'],
  ['lt', '<'],
  ['lte', '≤'],
  ['in', 'is one of'],
  ['not_in', 'is none of'],
  ['istartswith', 'starts with'],
  ['iendswith', 'ends with'],
  ['iexact', 'is, in any case'],
  ['contains', 'contains, in this case'],
  ['startswith', 'starts with, in this case'],
  ['endswith', 'ends with, in this case'],
  ['isnull', 'is null'],
  ['notnull', 'is not null'],
]);

const NULL_TESTS = ['isnull', 'notnull'];

export function operatorLabel(operator: string): string {
  return LABELS.get(operator) ?? operator;
}

/** Those that the server takes and that mean something. A relation, which has no field, can only be tested for null. */
export function operatorsFor(field: OutlineField | undefined): string[] {
  if (!field) return NULL_TESTS;
  const isUnordered = ['Boolean', 'File', 'Bytes'].includes(field.kind);
  return [...LABELS.keys()]
    .filter((name) => field.operators.includes(name === 'notnull' ? 'isnull' : name))
    .filter((name) => !(isUnordered && /^[gl]te?$/.test(name)) && !(field.list && NULL_TESTS.includes(name)));
}

/** An id is looked up whole, and other text by a part of it. */
export function firstOperator(field: OutlineField | undefined): string {
  const isId = field && !field.list && (field.key || field.relation !== null);
  if (field?.kind === 'DateTime' && !field.list) return 'gte';
  return isId ? 'eq' : (operatorsFor(field)[0] ?? 'eq');
}

export function arityOf(field: OutlineField | undefined, operator: string): 'none' | 'one' | 'many' {
  if (NULL_TESTS.includes(operator)) return 'none';
  return operator === 'in' || operator === 'not_in' || (field?.list && operator !== 'has') ? 'many' : 'one';
}

/** A value that is no JSON array of texts, as in a URL written by hand, is split at its commas. */
export function itemsOf({ value }: Filter): string[] {
  try {
    const items: unknown = JSON.parse(value);
    if (Array.isArray(items) && items.every((item): item is string => typeof item === 'string')) return items;
  } catch {
    // It is split below.
  }
  return value === '' ? [] : value.split(',');
}

/** What was typed survives a change between one value and several. */
export function withOperator(field: OutlineField | undefined, filter: Filter, operator: string): Filter {
  const [from, to] = [arityOf(field, filter.operator), arityOf(field, operator)];
  const items = from === 'many' ? itemsOf(filter) : [filter.value];
  const value = { none: '', one: items[0] ?? '', many: JSON.stringify(items) }[to];
  return { ...filter, operator, value };
}

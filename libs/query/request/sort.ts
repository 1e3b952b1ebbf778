import { enforce } from '#problem';
import { type Model, type Schema } from '#schema';
import { SORT_KEYS } from '../limits.ts';
import type { Search } from '../read/search.ts';
import { orderedPath, type FieldPath } from './field-path.ts';
import { invalidParameter } from './refusal.ts';

const RELEVANCE = '_relevance';

export type SortKey = { readonly descending: boolean } & (
  | (FieldPath & { readonly sqlType: string })
  | { readonly relevance: Search }
);

export function splitDirection(term: string): { name: string; descending: boolean } {
  const descending = term.startsWith('-');
  return { name: descending ? term.slice(1) : term, descending };
}

export function parseSort(
  schema: Schema,
  model: Model,
  parameter: string,
  terms: readonly string[],
  search?: Search,
): SortKey[] {
  enforce(SORT_KEYS, terms.length);
  const keys: SortKey[] = [];
  const named = new Set<string>();
  for (const term of terms) {
    const { name, descending } = splitDirection(term);
    if (named.has(name)) throw invalidParameter(parameter, `${name} is named twice.`);
    named.add(name);
    if (name === RELEVANCE) {
      if (!search) throw invalidParameter(parameter, `${RELEVANCE} needs a search.`);
      keys.push({ relevance: search, descending });
    } else {
      const { relations, field, scalar } = orderedPath(schema, model, parameter, name);
      keys.push({ relations, field, sqlType: scalar.sqlType, descending });
    }
  }
  return keys;
}

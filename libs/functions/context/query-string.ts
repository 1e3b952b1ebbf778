import { ExactNumber, isJsonArray, isJsonObject, type Json, type JsonObject } from '#values';
import { misuse } from './scope.ts';

// The code's options become the query of the same request over HTTP, so that both have one parser and one meaning.

/** `where` may be an expression, or an object of filters, whose values are never read as anything but values. */
export function queryOf(options: JsonObject): string {
  return Object.entries(options)
    .flatMap(([name, value]) => {
      if (name === 'where' && isJsonObject(value)) return Object.entries(value).flatMap(filtersOf);
      if (value === null && name === 'cursor') return [];
      return `${encoded(name)}=${listOf(isJsonArray(value) ? value : [value], name)}`;
    })
    .join('&');
}

/** A composite id is an array of its parts. */
export function segmentOf(id: Json | undefined): string {
  return listOf(isJsonArray(id) ? id : [id ?? null], 'id');
}

function filtersOf([field, test]: [string, Json]): string[] {
  const tests = isJsonObject(test) ? Object.entries(test) : [['eq', test] as const];
  if (tests.length === 0) throw misuse(`where.${field} has no operator.`);
  return tests.map(([operator, value]) => {
    if (value === null && (operator === 'eq' || operator === 'ne')) {
      return `${encoded(field)}__isnull=${operator === 'eq'}`;
    }
    const takesList = operator === 'in' || operator === 'not_in';
    if (takesList && !isJsonArray(value)) throw misuse(`where.${field}.${operator} takes an array.`);
    const items = takesList && isJsonArray(value) ? value : [value];
    // Only a bare comma tells the parser that an encoded one is part of its item.
    const spelt = takesList && items.length === 1 ? [...items, ...items] : items;
    return `${encoded(`${field}__${operator}`)}=${listOf(spelt, `where.${field}`)}`;
  });
}

function listOf(items: readonly Json[], place: string): string {
  return items
    .map((item) => {
      if (item instanceof ExactNumber) return encoded(item.text);
      if (typeof item !== 'object') return encoded(String(item));
      throw misuse(`${place} must be text, a number, a Boolean or a date.`);
    })
    .join(',');
}

function encoded(text: string): string {
  if (!text.isWellFormed()) throw misuse('Text cannot hold half of a surrogate pair.');
  return encodeURIComponent(text);
}

import { invalidFields, type Problem } from '#problem';
import { didYouMean } from '#query';
import type { Model } from '#schema';
import { isJsonArray, isJsonObject, memberOf, numberText, stringifyJson, type Json, type JsonObject } from '#values';

export function refuseOthers(args: JsonObject, known: readonly string[]): void {
  const unknown = Object.keys(args).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw invalid(unknown, 'unknown_field', `This tool has no such argument.${didYouMean(unknown, known)}`);
}

/** Null is as good as left out: some language models send every argument. */
export function queryOf(args: JsonObject, names: readonly string[]): string {
  const pairs = names.flatMap((name) => {
    const items = itemsOf(memberOf(args, name) ?? []);
    return items.length > 0 ? `${name}=${items.map((item) => encoded(name, item)).join(',')}` : [];
  });
  return pairs.join('&');
}

export function idOf(args: JsonObject, { key }: Model): string {
  const parts = itemsOf(required(args, 'id'));
  if (parts.length !== key.length) throw invalid('id', 'invalid_value', `Give a value for ${key.join(', then ')}.`);
  return parts.map((part) => encoded('id', part)).join(',');
}

export function dataOf(args: JsonObject): string {
  const data = required(args, 'data');
  // The route would take an array as many records.
  if (!isJsonObject(data)) throw invalid('data', 'invalid_type', 'Expected an object with the fields of one record.');
  return stringifyJson(data);
}

function required(args: JsonObject, name: string): Json {
  const value = memberOf(args, name) ?? null;
  if (value === null) throw invalid(name, 'required', 'A value is required.');
  return value;
}

function itemsOf(value: Json): readonly Json[] {
  return isJsonArray(value) ? value : [value];
}

function encoded(name: string, value: Json): string {
  const text = typeof value === 'string' || typeof value === 'boolean' ? String(value) : numberText(value);
  if (text === undefined) throw invalid(name, 'invalid_value', 'Expected text, a number, true or false.');
  if (!text.isWellFormed()) throw invalid(name, 'invalid_value', 'The text is not valid Unicode.');
  return encodeURIComponent(text);
}

function invalid(field: string, code: string, message: string): Problem {
  return invalidFields([{ field, code, message }]);
}

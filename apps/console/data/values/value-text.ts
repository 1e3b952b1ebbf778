import { stringifyJson, type JsonObject } from '../../api/json.ts';

/** A record as the API gives it. A number that a double would change is a `LosslessNumber`. */
export type Values = JsonObject;

/** A field may be called `constructor`. */
export function valueIn(record: Values, name: string): unknown {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

/** As a URL or a CSV file spells it: text is itself, and anything else is JSON. */
export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : stringifyJson(value ?? null);
}

export function isSameValue(one: unknown, other: unknown): boolean {
  return stringifyJson(one ?? null) === stringifyJson(other ?? null);
}

/** One line of bounded length, so that no value can make a page slow or tall. */
export function shortText(text: string, length: number): string {
  const line = text
    .slice(0, length)
    .toWellFormed()
    .replaceAll(/\r\n?|\n/g, ' ↵ ');
  return text.length > length ? `${line}…` : line;
}

export function byteLength(base64: string): number {
  return Math.floor((base64.replace(/=+$/, '').length * 3) / 4);
}

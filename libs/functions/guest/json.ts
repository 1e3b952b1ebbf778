import { natives } from './natives.ts';

const PREFIX = natives.numberPrefix();

/** A number inside a Json value that a JavaScript number would round. Handed back, it keeps every digit. */
class LongNumber {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

/** For JSON whose long numbers have been marked. */
export function decode(json: string): unknown {
  if (!json.includes(PREFIX)) return JSON.parse(json);
  return JSON.parse(json, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(PREFIX) ? new LongNumber(value.slice(PREFIX.length)) : value,
  );
}

export function encode(whole: unknown): string {
  const json: string | undefined = JSON.stringify(whole, function (this: Record<string, unknown>, key, value: unknown) {
    const original = this[key];
    if (typeof original === 'bigint' || original instanceof LongNumber) return PREFIX + original.toString();
    // JSON would turn each of these into null or {} without a word.
    if (typeof value === 'number' && !Number.isFinite(value)) throw new TypeError(`"${key}" is ${value}.`);
    if (original instanceof Date && value === null) throw new TypeError(`"${key}" is an invalid date.`);
    if (value instanceof Promise) throw new TypeError(`"${key}" is a promise. Await it first.`);
    return value instanceof Set
      ? [...(value as Set<unknown>)]
      : value instanceof Map
        ? (Object.fromEntries(value) as object)
        : value;
  });
  return json ?? 'null';
}

import { MARK, marking } from './mark.ts';

/** A JSON number that a JavaScript number would not give back as it was written. */
export class ExactNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  toJSON(): unknown {
    if (!marking.isOn) return { text: this.text };
    marking.wasUsed = true;
    return MARK + this.text;
  }
}

export type Json = null | boolean | number | string | ExactNumber | readonly Json[] | JsonObject;

/** Any key may occur, `__proto__` and `constructor` too: read one with `memberOf`, never by index. */
export interface JsonObject {
  readonly [key: string]: Json;
}

export function isJsonArray(json: unknown): json is readonly Json[] {
  return Array.isArray(json);
}

export function isJsonObject(json: unknown): json is JsonObject {
  return typeof json === 'object' && json !== null && !Array.isArray(json) && !(json instanceof ExactNumber);
}

export function memberOf(object: JsonObject, key: string): Json | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

const MANY_KEYS = 10_000;
const listedKeys = new WeakMap<JsonObject, readonly string[]>();

/** To list the keys of a large object the engine sorts them, which takes longer than any walk. So it is done once. */
export function keysOf(object: JsonObject): readonly string[] {
  const keys = listedKeys.get(object) ?? Object.keys(object);
  if (keys.length >= MANY_KEYS) listedKeys.set(object, keys);
  return keys;
}

/** The digits of a JSON number, or nothing for any other value. */
export function numberText(json: unknown): string | undefined {
  if (typeof json === 'number') return String(json);
  return json instanceof ExactNumber ? json.text : undefined;
}

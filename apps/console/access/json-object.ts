import { fieldError, isJsonObject, parseJson, type JsonObject } from '../api/index.ts';

/** Blank text is the empty object. Anything else that is no object gives undefined. */
export function readObject(text: string): JsonObject | undefined {
  try {
    const value: unknown = parseJson(text.trim() || '{}');
    return isJsonObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function requireObject(field: string, text: string): JsonObject {
  const object = readObject(text);
  if (!object) throw fieldError(field, 'This must be a JSON object, such as {"name": "value"}.');
  return object;
}

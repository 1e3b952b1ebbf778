import { isLosslessNumber, parseJson } from '../api/index.ts';
import { fieldError } from '../kit/index.ts';

export type JsonObject = Readonly<Record<string, unknown>>;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isLosslessNumber(value);
}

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

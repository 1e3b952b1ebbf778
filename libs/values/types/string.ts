import { Refusal } from '../faults.ts';
import { textRefusal } from '../json/storable.ts';
import type { JsonSchema, ValueType } from './value-type.ts';

const NOT_A_STRING = new Refusal('invalid_type', 'Expected a string.');

/** A type that is a string in JSON, and reads the same from a query string. */
export function textual(read: (text: string) => string | Refusal, keywords: JsonSchema = {}): ValueType {
  const schema = { type: 'string', ...keywords };
  return {
    fromJson: (json) => (typeof json === 'string' ? read(json) : NOT_A_STRING),
    fromText: read,
    inputSchema: schema,
    outputSchema: schema,
  };
}

/** In code points, as PostgreSQL and JSON Schema count. The text must be well formed. */
export function characterCount(text: string): number {
  let count = text.length;
  for (let at = 0; at < text.length; at++) if ((text.charCodeAt(at) & 0xfc00) === 0xdc00) count--;
  return count;
}

export function stringType(maxLength?: number): ValueType {
  const read = (text: string): string | Refusal => textRefusal(text) ?? text;
  if (maxLength === undefined) return textual(read);
  const tooLong = new Refusal('too_long', `Must be at most ${maxLength} characters long.`);
  return {
    ...textual(read, { maxLength }),
    fit: (text) => (text.length > maxLength && characterCount(text) > maxLength ? tooLong : undefined),
  };
}

/** The cast to text takes off the padding. */
export function charType(length: number): ValueType {
  return { ...stringType(length), output: { cast: 'text' } };
}

import type { ProblemItem } from '#problem';
import { plainDecimal } from '../decimal-text.ts';
import { Faults, memberPath, Refusal } from '../faults.ts';
import { ExactNumber, isJsonArray, isJsonObject, type Json } from './json.ts';

const HAS_NUL = new Refusal('invalid_text', 'Text cannot hold the NUL character.');
const NOT_UNICODE = new Refusal('invalid_text', 'The text is not valid Unicode.');

/** Why PostgreSQL could not hold the text, if it could not. */
export function textRefusal(text: string): Refusal | undefined {
  if (text.includes('\0')) return HAS_NUL;
  return text.isWellFormed() ? undefined : NOT_UNICODE;
}

/** Reports each string, key and number that `jsonb` could not hold. */
export function checkStorable(json: Json, path: string, faults: Faults): void {
  if (faults.full) return;
  if (typeof json === 'string') {
    faults.add(path, textRefusal(json));
  } else if (json instanceof ExactNumber) {
    const plain = plainDecimal(json.text);
    if (plain instanceof Refusal) faults.add(path, plain);
  } else if (isJsonArray(json)) {
    json.forEach((item, index) => checkStorable(item, `${path}[${index}]`, faults));
  } else if (isJsonObject(json)) {
    for (const [key, member] of Object.entries(json)) {
      const place = memberPath(path, key);
      faults.add(place, textRefusal(key));
      checkStorable(member, place, faults);
    }
  }
}

export function unstorablePlaces(json: Json, path: string): ProblemItem[] {
  const faults = new Faults();
  checkStorable(json, path, faults);
  return faults.items;
}

import type { ProblemItem } from '#problem';
import { plainDecimal } from '../decimal-text.ts';
import { Faults, memberPath, Refusal } from '../faults.ts';
import { ExactNumber, isJsonArray, isJsonObject, keysOf, type Json } from './json.ts';

const HAS_NUL = new Refusal('invalid_text', 'Text cannot hold the NUL character.');
const NOT_UNICODE = new Refusal('invalid_text', 'The text is not valid Unicode.');

/** Why PostgreSQL could not hold the text, if it could not. */
export function textRefusal(text: string): Refusal | undefined {
  if (text.includes('\0')) return HAS_NUL;
  return text.isWellFormed() ? undefined : NOT_UNICODE;
}

/** Reports each string, key and number that `jsonb` could not hold. */
export function checkStorable(json: Json, path: string, faults: Faults): void {
  // A place is spelled out only when it is at fault. For every value, that would cost more than the check.
  const trail: (string | number)[] = [];
  const report = (refusal: unknown): void => {
    if (!(refusal instanceof Refusal) || faults.full) return;
    const step = (place: string, to: string | number): string =>
      typeof to === 'number' ? `${place}[${to}]` : memberPath(place, to);
    faults.add(trail.reduce(step, path), refusal);
  };
  const enter = (step: string | number, member: Json): void => {
    trail.push(step);
    if (typeof step === 'string') report(textRefusal(step));
    visit(member);
    trail.pop();
  };
  const visit = (value: Json): void => {
    if (typeof value === 'string') report(textRefusal(value));
    else if (value instanceof ExactNumber) report(plainDecimal(value.text));
    else if (isJsonArray(value)) value.forEach((item, index) => enter(index, item));
    else if (isJsonObject(value)) for (const key of keysOf(value)) enter(key, value[key] ?? null);
  };
  visit(json);
}

export function unstorablePlaces(json: Json, path: string): ProblemItem[] {
  const faults = new Faults();
  checkStorable(json, path, faults);
  return faults.items;
}

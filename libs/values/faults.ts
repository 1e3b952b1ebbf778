import type { ProblemItem } from '#problem';
import type { Validator } from '#schema';
import { ERRORS_PER_FIELD } from './limits.ts';
import { MatchBudget } from './match-budget.ts';

export type RefusalCode =
  | 'required'
  | 'unknown_field'
  | 'invalid_type'
  | 'invalid_value'
  | 'invalid_text'
  | 'out_of_range'
  | 'too_long'
  | 'too_precise'
  | Validator['kind'];

/** Why a value is not accepted. It never repeats the value, which may be a secret. */
export class Refusal {
  readonly code: RefusalCode;
  readonly message: string;

  constructor(code: RefusalCode, message: string) {
    this.code = code;
    this.message = message;
  }
}

/** Everything that is wrong with one field's value. */
export class Faults {
  readonly items: ProblemItem[] = [];
  readonly matchBudget: MatchBudget;

  constructor(matchBudget = new MatchBudget()) {
    this.matchBudget = matchBudget;
  }

  get full(): boolean {
    return this.items.length >= ERRORS_PER_FIELD.max;
  }

  add(field: string, refusal: Refusal | undefined): void {
    if (refusal && !this.full) this.items.push({ field, code: refusal.code, message: refusal.message });
  }
}

const SHOWN_KEY_LENGTH = 100;

/** The key is the caller's own text, so it is cut short and made safe to log and to store. */
export function memberPath(path: string, key: string): string {
  const shown = key.slice(0, SHOWN_KEY_LENGTH).toWellFormed().replaceAll('\0', '\uFFFD');
  return path === '' ? shown : `${path}.${shown}`;
}

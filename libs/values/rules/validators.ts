import { RE2JS } from 're2js';
import { limitExceeded } from '#problem';
import { isCurrency, isEmail, isUri, type Validator } from '#schema';
import { isLess, isMultiple } from '../decimal-text.ts';
import { Refusal } from '../faults.ts';
import { MATCH_WORK, MATCHED_LENGTH } from '../limits.ts';
import { characterCount } from '../types/string.ts';
import type { ValueType } from '../types/value-type.ts';

export type Check<Value> = (value: Value) => Refusal | undefined;

type Length = Validator & { readonly kind: 'length' };

const TOO_LONG_TO_MATCH = new Refusal('too_long', limitExceeded(MATCHED_LENGTH).message);

/** What a value that fails the validator is told. `unit` is what a length counts. */
export function validatorMessage(validator: Validator, unit = 'character'): string {
  return validator.message ?? `Must ${demandOf(validator, unit)}.`;
}

function demandOf(validator: Validator, unit: string): string {
  switch (validator.kind) {
    case 'length':
      return `have ${bounds(validator.min, validator.max)} ${unit}${(validator.max ?? validator.min) === 1 ? '' : 's'}`;
    case 'range':
      return `be ${bounds(validator.min, validator.max)}`;
    case 'multiple_of':
      return `be a multiple of ${validator.factor}`;
    case 'regex':
      return `match the pattern ${validator.pattern}`;
    case 'starts_with':
      return `start with "${validator.text}"`;
    case 'ends_with':
      return `end with "${validator.text}"`;
    case 'contains':
      return `contain "${validator.text}"`;
    case 'email':
      return 'be an e-mail address';
    case 'uri':
      return 'be an absolute URI, such as https://example.com/';
    case 'iso4217':
      return 'be an ISO 4217 currency code, such as EUR';
    case 'non_blank':
      return 'not be blank';
  }
}

function check<Value>(validator: Validator, passes: (value: Value) => boolean, unit?: string): Check<Value> {
  const refusal = new Refusal(validator.kind, validatorMessage(validator, unit));
  return (value) => (passes(value) ? undefined : refusal);
}

function bounds(min: string | number | undefined, max: string | number | undefined): string {
  if (min === undefined) return `at most ${max}`;
  if (max === undefined) return `at least ${min}`;
  return min === max ? `exactly ${min}` : `between ${min} and ${max}`;
}

export function lengthCheck<Value>(validator: Length, unit: string, size: (value: Value) => number): Check<Value> {
  const { min, max } = validator;
  const isWithin = (length: number): boolean => length >= (min ?? 0) && length <= (max ?? length);
  return check(validator, (value) => isWithin(size(value)), unit);
}

/** Judges the canonical text of one value of the type. */
export function valueCheck(validator: Validator, type: ValueType): Check<string> {
  const must = (passes: (value: string) => boolean): Check<string> => check(validator, passes);
  switch (validator.kind) {
    case 'length':
      return lengthCheck(validator, type.size ? 'byte' : 'character', type.size ?? characterCount);
    case 'range': {
      const { min, max } = validator;
      return must((value) => !(min && isLess(value, min)) && !(max && isLess(max, value)));
    }
    case 'multiple_of':
      return must((value) => isMultiple(value, validator.factor));
    case 'regex': {
      const pattern = RE2JS.compile(validator.pattern);
      const matches = must((value) => pattern.test(value));
      const longest = Math.floor(MATCH_WORK.max / pattern.programSize());
      const advice = `This pattern takes ${longest} characters.`;
      const tooMuchWork = new Refusal('too_long', limitExceeded(MATCH_WORK, advice).message);
      return (value) => {
        if (value.length > MATCHED_LENGTH.max) return TOO_LONG_TO_MATCH;
        return value.length > longest ? tooMuchWork : matches(value);
      };
    }
    case 'starts_with':
      return must((value) => value.startsWith(validator.text));
    case 'ends_with':
      return must((value) => value.endsWith(validator.text));
    case 'contains':
      return must((value) => value.includes(validator.text));
    case 'email':
      return must(isEmail);
    case 'uri':
      return must(isUri);
    case 'iso4217':
      return must(isCurrency);
    case 'non_blank':
      return must((value) => /\S/.test(value));
  }
}

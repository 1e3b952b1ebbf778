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

function check<Value>(validator: Validator, message: string, passes: (value: Value) => boolean): Check<Value> {
  const refusal = new Refusal(validator.kind, validator.message ?? message);
  return (value) => (passes(value) ? undefined : refusal);
}

function bounds(min: string | number | undefined, max: string | number | undefined): string {
  if (min === undefined) return `at most ${max}`;
  if (max === undefined) return `at least ${min}`;
  return min === max ? `exactly ${min}` : `between ${min} and ${max}`;
}

export function lengthCheck<Value>(validator: Length, unit: string, size: (value: Value) => number): Check<Value> {
  const { min, max } = validator;
  return check(validator, `Must have ${bounds(min, max)} ${unit}${(max ?? min) === 1 ? '' : 's'}.`, (value) => {
    const length = size(value);
    return length >= (min ?? 0) && length <= (max ?? length);
  });
}

/** Judges the canonical text of one value of the type. */
export function valueCheck(validator: Validator, type: ValueType): Check<string> {
  const must = (phrase: string, passes: (value: string) => boolean): Check<string> =>
    check(validator, `Must ${phrase}.`, passes);
  switch (validator.kind) {
    case 'length':
      return lengthCheck(validator, type.size ? 'byte' : 'character', type.size ?? characterCount);
    case 'range': {
      const { min, max } = validator;
      return must(`be ${bounds(min, max)}`, (value) => !(min && isLess(value, min)) && !(max && isLess(max, value)));
    }
    case 'multiple_of':
      return must(`be a multiple of ${validator.factor}`, (value) => isMultiple(value, validator.factor));
    case 'regex': {
      const pattern = RE2JS.compile(validator.pattern);
      const matches = must(`match the pattern ${validator.pattern}`, (value) => pattern.test(value));
      const longest = Math.floor(MATCH_WORK.max / pattern.programSize());
      const advice = `This pattern takes ${longest} characters.`;
      const tooMuchWork = new Refusal('too_long', limitExceeded(MATCH_WORK, advice).message);
      return (value) => {
        if (value.length > MATCHED_LENGTH.max) return TOO_LONG_TO_MATCH;
        return value.length > longest ? tooMuchWork : matches(value);
      };
    }
    case 'starts_with':
      return must(`start with "${validator.text}"`, (value) => value.startsWith(validator.text));
    case 'ends_with':
      return must(`end with "${validator.text}"`, (value) => value.endsWith(validator.text));
    case 'contains':
      return must(`contain "${validator.text}"`, (value) => value.includes(validator.text));
    case 'email':
      return must('be an e-mail address', isEmail);
    case 'uri':
      return must('be an absolute URI, such as https://example.com/', isUri);
    case 'iso4217':
      return must('be an ISO 4217 currency code, such as EUR', isCurrency);
    case 'non_blank':
      return must('not be blank', (value) => /\S/.test(value));
  }
}

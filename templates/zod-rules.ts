import { z } from 'zod';
import { inCommonUnits, isAddress, must, type Rule } from './zod-values.ts';

const LOCAL_WORD = /^[\p{L}\p{N}\p{M}!#$%&'*+/=?^_`{|}~-]+$/u;
const DOMAIN_LABEL = /^(?!-)[\p{L}\p{N}\p{M}-]{1,63}(?<!-)$/u;

/** Each gives a test of a value's canonical text. */
export const is = {
  long: (min: number, max: number) => (value: string) =>
    Array.from(value).length >= min && Array.from(value).length <= max,
  atLeast: (min: string) => (value: string) => !isLess(value, min),
  atMost: (max: string) => (value: string) => !isLess(max, value),
  multipleOf: (factor: string) => (value: string) => {
    const [units, step] = inCommonUnits(value, factor);
    return units % step === BigInt(0);
  },
  within: (whole: number, fraction: number) => (value: string) => {
    const [before = '', after = ''] = value.replace('-', '').split('.');
    return before.length <= whole && after.length <= fraction;
  },
  single: () => (value: string) => {
    const nearest = Math.fround(Number(`${value}0`));
    return Number.isFinite(nearest) && (nearest !== 0 || !/[1-9]/.test(value));
  },
  matching: (pattern: string) => {
    const compiled = new RegExp(pattern, 'u');
    return (value: string) => compiled.test(value);
  },
  startingWith: (part: string) => (value: string) => value.startsWith(part),
  endingWith: (part: string) => (value: string) => value.endsWith(part),
  containing: (part: string) => (value: string) => value.includes(part),
  address: () => isAddress,
  email: () => (value: string) => {
    const [local = '', domain = '', ...rest] = value.split('@');
    const labels = domain.split('.');
    const isWellFormed =
      labels.every((label) => DOMAIN_LABEL.test(label)) && local.split('.').every((word) => LOCAL_WORD.test(word));
    return value.length <= 254 && rest.length === 0 && labels.length > 1 && isWellFormed;
  },
  uri: () => (value: string) => !/[\s\p{Cc}]/u.test(value) && URL.canParse(value.slice(0, 2048)),
  currency: () => {
    const names = new Intl.DisplayNames('en', { type: 'currency', fallback: 'none' });
    return (value: string) => /^[A-Z]{3}$/.test(value) && names.of(value) !== undefined;
  },
};

function isLess(a: string, b: string): boolean {
  const [left, right] = inCommonUnits(a, b);
  return left < right;
}

export function whole(min: string, max: string): Rule {
  const tests = [is.within(Infinity, 0), is.atLeast(min), is.atMost(max)];
  return must(`Must be a whole number between ${min} and ${max}.`, (value) => tests.every((passes) => passes(value)));
}

export function orArithmetic(value: z.ZodType, operand: z.ZodType): z.ZodType {
  const changes = ['increment', 'decrement', 'multiply', 'divide'].map((name) => z.strictObject({ [name]: operand }));
  return z.union([value, ...changes]);
}

/** Each of `keys` is a required foreign key, then the relations that could supply it by nesting. */
export function withKeys(
  object: z.ZodType<{ [field: string]: unknown }>,
  keys: readonly (readonly string[])[],
  supplied: readonly string[],
): z.ZodType {
  return object.superRefine((given, context) => {
    for (const [field = '', ...relations] of keys) {
      const isGiven = supplied.includes(field) || [field, ...relations].some((name) => given[name] !== undefined);
      if (!isGiven) context.addIssue({ code: 'custom', path: [field], message: 'A value is required.' });
    }
  });
}

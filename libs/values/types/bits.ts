import { Refusal } from '../faults.ts';
import { textual } from './string.ts';
import type { ValueType } from './value-type.ts';

const BITS = /^[01]*$/;
const NOT_BITS = new Refusal('invalid_value', 'Expected a string of zeros and ones.');

export function bitsType(minLength: number, maxLength: number | undefined): ValueType {
  const exact = minLength === maxLength;
  const misfit = new Refusal(
    exact ? 'invalid_value' : 'too_long',
    `Must be ${exact ? 'exactly' : 'at most'} ${maxLength} bits long.`,
  );
  return {
    ...textual((text) => (BITS.test(text) ? text : NOT_BITS), { pattern: BITS.source, minLength, maxLength }),
    fit: ({ length }) => (length < minLength || length > (maxLength ?? length) ? misfit : undefined),
  };
}

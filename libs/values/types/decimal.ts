import { digitsNeeded, isLess, plainDecimal } from '../decimal-text.ts';
import { Refusal } from '../faults.ts';
import { numberText } from '../json/json.ts';
import type { ValueType } from './value-type.ts';

const NOT_A_NUMBER = new Refusal('invalid_type', 'Expected a number, or a string that holds one.');
const DIGITS = { pattern: String.raw`^-?[0-9]+(\.[0-9]+)?$`, examples: ['1'] };

function exactType(read: (text: string) => string | Refusal): ValueType {
  return {
    fromJson: (json) => {
      const text = typeof json === 'string' ? json : numberText(json);
      return text === undefined ? NOT_A_NUMBER : read(text);
    },
    fromText: read,
    output: { cast: 'text' },
    inputSchema: { type: ['string', 'number'], ...DIGITS },
    outputSchema: { type: 'string', ...DIGITS },
  };
}

function tooPrecise(scale: number): Refusal {
  const message = scale === 0 ? 'Must be a whole number.' : `Must have at most ${scale} digits after the point.`;
  return new Refusal('too_precise', message);
}

export function decimalType(precision?: number, scale = 0): ValueType {
  if (precision === undefined) return exactType(plainDecimal);
  const tooLarge = new Refusal('out_of_range', `Must have at most ${precision - scale} digits before the point.`);
  return {
    ...exactType(plainDecimal),
    fit: (value) => {
      const { whole, fraction } = digitsNeeded(value);
      if (whole > precision - scale) return tooLarge;
      return fraction > scale ? tooPrecise(scale) : undefined;
    },
  };
}

const MONEY_BOUND = '92233720368547758.07';
const TOO_MUCH_MONEY = new Refusal('out_of_range', `Must be between -${MONEY_BOUND} and ${MONEY_BOUND}.`);

/** The type has no unbounded form, so a filter's value must fit it too. */
function readMoney(text: string): string | Refusal {
  const value = plainDecimal(text);
  if (value instanceof Refusal) return value;
  if (isLess(MONEY_BOUND, value.replace('-', ''))) return TOO_MUCH_MONEY;
  return digitsNeeded(value).fraction > 2 ? tooPrecise(2) : value;
}

export const moneyType: ValueType = {
  ...exactType(readMoney),
  output: { sql: (column) => `(${column})::numeric::text` },
};

import { digitsNeeded, plainDecimal } from '../decimal-text.ts';
import { Refusal } from '../faults.ts';
import { numberText } from '../json/json.ts';
import type { ValueType } from './value-type.ts';

const NOT_A_NUMBER = new Refusal('invalid_type', 'Expected a whole number.');
const NOT_WHOLE = new Refusal('invalid_value', 'Expected a whole number.');

function wholeNumberReader(min: bigint, max: bigint): (text: string | undefined) => string | Refusal {
  const outOfRange = new Refusal('out_of_range', `Must be between ${min} and ${max}.`);
  return (text) => {
    if (text === undefined) return NOT_A_NUMBER;
    const decimal = plainDecimal(text);
    if (decimal instanceof Refusal) return decimal.code === 'out_of_range' ? outOfRange : NOT_WHOLE;
    const point = decimal.indexOf('.');
    if (point !== -1 && digitsNeeded(decimal).fraction > 0) return NOT_WHOLE;
    const whole = point === -1 ? decimal : decimal.slice(0, point);
    const value = BigInt(whole);
    return value < min || value > max ? outOfRange : whole;
  };
}

function integerType(minimum: number, maximum: number, format: string): ValueType {
  const read = wholeNumberReader(BigInt(minimum), BigInt(maximum));
  const isInRange = (json: number): boolean => Number.isInteger(json) && json >= minimum && json <= maximum;
  return {
    fromJson: (json) => (typeof json === 'number' && isInRange(json) ? String(json) : read(numberText(json))),
    fromText: read,
    toJson: Number,
    inputSchema: { type: 'integer', format, ...(maximum === 2 ** 31 - 1 ? {} : { minimum, maximum }) },
    outputSchema: { type: 'integer', format },
  };
}

export const intType = integerType(-(2 ** 31), 2 ** 31 - 1, 'int32');
export const smallIntType = integerType(-(2 ** 15), 2 ** 15 - 1, 'int32');
export const oidType: ValueType = { ...integerType(0, 2 ** 32 - 1, 'int64'), output: { cast: 'bigint' } };

const readBigInt = wholeNumberReader(-(2n ** 63n), 2n ** 63n - 1n);
const DIGITS = { pattern: '^-?[0-9]+$', examples: ['1'] };

export const bigIntType: ValueType = {
  fromJson: (json) => readBigInt(typeof json === 'string' ? json : numberText(json)),
  fromText: readBigInt,
  output: { cast: 'text' },
  inputSchema: { type: ['string', 'integer'], ...DIGITS },
  outputSchema: { type: 'string', ...DIGITS },
};

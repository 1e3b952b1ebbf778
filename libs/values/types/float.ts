import { plainDecimal } from '../decimal-text.ts';
import { Refusal } from '../faults.ts';
import { numberText } from '../json/json.ts';
import type { ValueType } from './value-type.ts';

const NOT_A_NUMBER = new Refusal('invalid_type', 'Expected a number.');

/** A float is approximate by nature, so it takes the nearest value. Only overflow and underflow to zero are refused. */
function floatType(bits: 32 | 64, nearest: (value: number) => number): ValueType {
  const outOfRange = new Refusal('out_of_range', `Too large or too close to zero for a ${bits}-bit float.`);
  const read = (text: string | undefined): string | Refusal => {
    const decimal = text === undefined ? NOT_A_NUMBER : plainDecimal(text);
    if (decimal instanceof Refusal) return decimal;
    const value = nearest(Number(decimal));
    return Number.isFinite(value) && (value !== 0 || !/[1-9]/.test(decimal)) ? decimal : outOfRange;
  };
  const schema = { type: 'number', format: bits === 32 ? 'float' : 'double' };
  return {
    fromJson: (json) => read(numberText(json)),
    fromText: read,
    toJson: Number,
    inputSchema: schema,
    outputSchema: schema,
  };
}

export const doubleType = floatType(64, (value) => value);
export const realType = floatType(32, Math.fround);

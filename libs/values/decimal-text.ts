import { Refusal } from './faults.ts';
import { NUMBER_DIGITS } from './limits.ts';

const PLAIN = /^(?:-?[1-9]\d*|0)(?:\.\d+)?$/;
const WRITTEN = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

const NOT_A_NUMBER = new Refusal('invalid_value', 'Expected a number.');
const TOO_MANY_DIGITS = new Refusal(
  'out_of_range',
  `The limit ${NUMBER_DIGITS.name} is exceeded: at most ${NUMBER_DIGITS.max} ${NUMBER_DIGITS.unit}.`,
);

/** The number with no exponent and no leading zeros. Trailing zeros stay: `1.50` says something that `1.5` does not. */
export function plainDecimal(text: string): string | Refusal {
  if (text.length <= NUMBER_DIGITS.max && PLAIN.test(text)) return text;
  const [, sign, whole = '', fraction = '', exponent = '0'] = WRITTEN.exec(text) ?? [];
  const digits = whole + fraction;
  if (digits === '') return NOT_A_NUMBER;
  const point = whole.length + Number(exponent);
  if (point > NUMBER_DIGITS.max || digits.length - point > NUMBER_DIGITS.max) return TOO_MANY_DIGITS;
  const padded = point < 1 ? '0'.repeat(1 - point) + digits : digits.padEnd(point, '0');
  const before = padded.slice(0, Math.max(point, 1)).replace(/^0+(?=\d)/, '');
  const after = padded.slice(Math.max(point, 1));
  const magnitude = after === '' ? before : `${before}.${after}`;
  return sign === '-' && /[1-9]/.test(magnitude) ? `-${magnitude}` : magnitude;
}

// The functions below take plain decimals.

/** How many digits the value needs before and after the point. */
export function digitsNeeded(decimal: string): { readonly whole: number; readonly fraction: number } {
  const [whole = '', fraction = ''] = decimal.replace('-', '').split('.');
  let length = fraction.length;
  while (fraction[length - 1] === '0') length--;
  return { whole: whole === '0' ? 0 : whole.length, fraction: length };
}

export function isLess(a: string, b: string): boolean {
  const [left, right] = inCommonUnits(a, b);
  return left < right;
}

export function isMultiple(decimal: string, factor: string): boolean {
  const [value, step] = inCommonUnits(decimal, factor);
  return value % step === 0n;
}

function inCommonUnits(a: string, b: string): [bigint, bigint] {
  const [wholeA = '', fractionA = ''] = a.split('.');
  const [wholeB = '', fractionB = ''] = b.split('.');
  const scale = Math.max(fractionA.length, fractionB.length);
  return [BigInt(wholeA + fractionA.padEnd(scale, '0')), BigInt(wholeB + fractionB.padEnd(scale, '0'))];
}

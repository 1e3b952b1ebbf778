import { NUMBER_DIGITS } from './limits.ts';

/** Plain decimal text with no exponent and no needless zero, or nothing when it is not a number or is too long. */
export function decimalText(text: string): string | undefined {
  const match = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/.exec(text);
  if (!match) return undefined;
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = match;
  const digits = whole + fraction;
  if (digits.length + Math.abs(Number(exponent)) > NUMBER_DIGITS.max) return undefined;
  const point = whole.length + Number(exponent);
  const padded = point < 1 ? '0'.repeat(1 - point) + digits : digits.padEnd(point, '0');
  const before = padded.slice(0, Math.max(point, 1)).replace(/^0+(?=\d)/, '');
  const after = padded.slice(Math.max(point, 1));
  const plain = after ? `${before}.${after}` : before;
  return /[1-9]/.test(plain) ? sign + plain : plain;
}

export function compareDecimals(a: string, b: string): number {
  const scale = Math.max(a.length, b.length);
  return Math.sign(Number(scaled(a, scale) - scaled(b, scale)));
}

/** The number times ten to the power of `scale`, cut to a whole number. */
export function scaled(decimal: string, scale: number): bigint {
  const [whole = '', fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(scale, '0').slice(0, scale));
}

export function fitsInteger(decimal: string, bits: number): boolean {
  return !decimal.includes('.') && BigInt.asIntN(bits, BigInt(decimal)) === BigInt(decimal);
}

/** PostgreSQL refuses a float that overflows, and also one that would round to zero. */
export function fitsFloat(decimal: string, bits: 32 | 64): boolean {
  const value = bits === 32 ? Math.fround(Number(decimal)) : Number(decimal);
  return Number.isFinite(value) && (value !== 0 || !/[1-9]/.test(decimal));
}

const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[Tt ](\d\d:\d\d:\d\d)(\.\d{1,9})?([Zz]|[+-]\d\d:\d\d))?$/;

/** RFC 3339 in UTC. A date alone is its midnight. */
export function instantText(text: string): string | undefined {
  const [, date, time = '00:00:00', fraction = '', zone = 'Z'] = INSTANT.exec(text) ?? [];
  if (date === undefined) return undefined;
  const local = new Date(`${date}T${time}Z`);
  const instant = new Date(`${date}T${time}${zone.toUpperCase()}`);
  // Date rolls the 30th of February over into March.
  if (Number.isNaN(instant.getTime()) || !local.toISOString().startsWith(`${date}T${time}`)) return undefined;
  if (instant.getUTCFullYear() < 1 || instant.getUTCFullYear() > 9999) return undefined;
  return `${instant.toISOString().slice(0, 19)}${fraction}Z`;
}

export function isBase64(text: string): boolean {
  return text.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(text);
}

/** Whether PostgreSQL can hold the text. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed();
}

import { Refusal } from '../faults.ts';
import { textual } from './string.ts';
import type { ValueType } from './value-type.ts';

const BASE64 = /^([\w+/-]*)(={0,2})$/;
const NOT_BASE64 = new Refusal('invalid_value', 'Expected base64.');

/** Either alphabet, padded or not. Buffer alone would skip what it does not understand. */
function read(text: string): string | Refusal {
  const [, digits, padding] = BASE64.exec(text) ?? [];
  if (digits === undefined || digits.length % 4 === 1 || (padding && text.length % 4 !== 0)) return NOT_BASE64;
  return Buffer.from(digits, 'base64').toString('base64');
}

export const bytesType: ValueType = {
  ...textual(read, { contentEncoding: 'base64' }),
  // An unescaped plus sign becomes a space in a query string.
  fromText: (text) => read(text.replaceAll(' ', '+')),
  toParameter: (value) => `\\x${Buffer.from(value, 'base64').toString('hex')}`,
  size: (value) => Buffer.byteLength(value, 'base64'),
  output: { sql: (column) => `replace(encode(${column}, 'base64'), chr(10), '')` },
};

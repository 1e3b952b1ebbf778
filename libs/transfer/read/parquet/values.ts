import { isUtf8 } from 'node:buffer';
import type { SchemaElement, SchemaTree } from 'hyparquet';
import type { Cell } from '../table.ts';

/** A value as text, and what that text is in JSON: a string, a number, or JSON already. */
interface Leaf {
  readonly kind: 'string' | 'number' | 'digits' | 'json';
  readonly text: (value: unknown) => string;
}

const NANOS = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const SECOND = 1_000_000_000n;
const DAY = 86_400n * SECOND;
/** The Julian day of 1970-01-01, from which the oldest kind of timestamp counts. */
const JULIAN_EPOCH = 2_440_588n;

/** hyparquet's own conversions go through doubles and Dates, which lose digits. Without these it gives what is stored. */
export function withoutConversions(element: SchemaElement): SchemaElement {
  if (element.num_children) return element;
  return { ...element, converted_type: element.type === 'INT96' ? 'INT_64' : undefined, logical_type: undefined };
}

/** A list, a map or a struct becomes JSON text, as it would be in a cell of CSV. */
export function cellMaker(column: SchemaTree, isPadded: boolean): (value: unknown) => Cell {
  const leaf =
    column.children.length === 0 && column.element.repetition_type !== 'REPEATED' && leafOf(column.element, isPadded);
  const { kind, text } = leaf || { kind: 'json', text: jsonMaker(column, isPadded) };
  return (value) => {
    if (value === null || value === undefined) return null;
    try {
      return kind === 'number' || kind === 'digits' ? { kind: 'number', text: text(value) } : text(value);
    } catch {
      return { kind: 'fault', message: 'The value is out of range, or is not valid for its Parquet type.' };
    }
  };
}

function jsonMaker({ element, children }: SchemaTree, isPadded: boolean): (value: unknown) => string {
  const [group] = children;
  let written: (value: unknown) => string;
  if (!group) {
    const { kind, text } = leafOf(element, isPadded);
    written = kind === 'number' || kind === 'json' ? text : (value) => JSON.stringify(text(value));
  } else if (element.converted_type === 'LIST') {
    written = jsonMaker(group.children.length === 1 && group.children[0] ? group.children[0] : group, isPadded);
  } else {
    const members = element.converted_type === 'MAP' ? group.children.slice(1) : children;
    const makers = new Map(members.map((member) => [member.element.name, jsonMaker(member, isPadded)]));
    const [anyValue] = element.converted_type === 'MAP' ? makers.values() : [];
    const member = ([name, value]: [string, unknown]): string =>
      `${JSON.stringify(name)}:${(anyValue ?? makers.get(name))?.(value)}`;
    written = (value) =>
      `{${Object.entries(value as object)
        .map(member)
        .join(',')}}`;
  }
  const json = (value: unknown): string => {
    if (value === null || value === undefined) return 'null';
    return Array.isArray(value)
      ? `[${value.map(group && element.converted_type === 'LIST' ? written : json).join(',')}]`
      : written(value);
  };
  return json;
}

function leafOf(element: SchemaElement, isPadded: boolean): Leaf {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  const is = (name: string): boolean => converted === name || logical?.type === name;
  const string = (text: Leaf['text']): Leaf => ({ kind: 'string', text });
  const hasUnit = logical?.type === 'TIME' || logical?.type === 'TIMESTAMP';
  const nanos = (value: unknown): bigint =>
    integerOf(value) * NANOS[hasUnit ? logical.unit : converted.endsWith('MILLIS') ? 'MILLIS' : 'MICROS'];
  const zone = hasUnit && !logical.isAdjustedToUTC ? '' : 'Z';

  if (is('DECIMAL')) {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    return { kind: 'digits', text: (value) => decimalText(integerOf(value), scale, isPadded) };
  }
  if (is('DATE')) return string((value) => instantText(integerOf(value) * DAY).replace(/T.*/, ''));
  if (is('TIMESTAMP') || converted.startsWith('TIMESTAMP_')) return string((value) => instantText(nanos(value)) + zone);
  if (is('TIME') || converted.startsWith('TIME_'))
    return string((value) => instantText(nanos(value)).replace(/.*T/, ''));
  if (is('UUID'))
    return string((value) =>
      bufferOf(value)
        .toString('hex')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
    );
  if (is('JSON')) return { kind: 'json', text: utf8Of };
  if (is('UTF8') || is('STRING') || is('ENUM')) return string(utf8Of);
  if (is('INTERVAL') || is('FLOAT16') || is('BSON'))
    throw new Error(`parquet type of ${element.name} is not supported`);

  const isUnsigned = converted.startsWith('UINT') || (logical?.type === 'INTEGER' && !logical.isSigned);
  switch (type) {
    case 'BOOLEAN':
      return { kind: 'json', text: String };
    case 'INT32':
    case 'INT64':
      return {
        kind: 'number',
        text: (value) =>
          String(isUnsigned ? BigInt.asUintN(type === 'INT32' ? 32 : 64, integerOf(value)) : integerOf(value)),
      };
    case 'INT96':
      return string(
        (value) =>
          `${instantText(((integerOf(value) >> 64n) - JULIAN_EPOCH) * DAY + BigInt.asUintN(64, integerOf(value)))}Z`,
      );
    case 'FLOAT':
      return { kind: 'number', text: (value) => shortestSingle(Number(value)) };
    case 'DOUBLE':
      return { kind: 'number', text: String };
    default:
      return string((value) => bufferOf(value).toString('base64'));
  }
}

function bufferOf(value: unknown): Buffer {
  const { buffer, byteOffset, length } = value as Uint8Array;
  return Buffer.from(buffer, byteOffset, length);
}

function utf8Of(value: unknown): string {
  const bytes = bufferOf(value);
  if (!isUtf8(bytes)) throw new RangeError('Not UTF-8');
  return bytes.toString();
}

function integerOf(value: unknown): bigint {
  if (!(value instanceof Uint8Array)) return BigInt(value as number | bigint);
  return BigInt.asIntN(8 * value.length, BigInt(`0x0${bufferOf(value).toString('hex')}`));
}

function decimalText(unscaled: bigint, scale: number, isPadded: boolean): string {
  if (scale === 0) return String(unscaled);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  const text = `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return isPadded ? text.replace(/\.?0*$/, '') : text;
}

/** With nine digits after the seconds, and no zone. */
function instantText(nanos: bigint): string {
  const fraction = ((nanos % SECOND) + SECOND) % SECOND;
  const seconds = new Date(Number((nanos - fraction) / SECOND) * 1000).toISOString().slice(0, -'.000Z'.length);
  return `${seconds}.${String(fraction).padStart(9, '0')}`;
}

/** As a double, the 32-bit float nearest to 0.1 reads 0.10000000149011612. */
function shortestSingle(value: number): string {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(Number(value.toPrecision(9)));
}

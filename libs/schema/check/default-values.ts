import ipaddr from 'ipaddr.js';
import { DEFAULT_DEPTH } from '../limits.ts';
import {
  compareDecimals,
  decimalText,
  fitsFloat,
  fitsInteger,
  instantText,
  isBase64,
  isStorable,
  scaled,
} from '../literals.ts';
import { storedNames } from '../lookup.ts';
import type { Enum, FieldType, Literal, NativeType, Scalar } from '../schema.ts';
import type { Term } from '../syntax/tree.ts';
import { isUuid } from '../text-formats.ts';

/** The value, or the words that complete "Expected ...". */
export type Reading = { readonly value: Literal } | { readonly expected: string };

type Reader = (text: string | undefined, native: NativeType | undefined) => Reading;

const MONEY_BOUND = '92233720368547758.07';

/** Reads a literal as a column of that type would, so that PostgreSQL never refuses a default. */
export function readDefaultValue(term: Term, type: FieldType, enums: ReadonlyMap<string, Enum>): Reading {
  if (type.kind === 'enum') {
    const text = term.kind === 'name' || term.kind === 'string' ? term.text : '';
    return accept(storedNames(enums.get(type.name)).has(text) && text, `a value of ${type.name}`);
  }
  const { scalar, native } = type.kind === 'shape' ? { scalar: 'Json' as const, native: undefined } : type;
  return READERS[scalar](textOf(term, scalar), native);
}

function textOf(term: Term, scalar: Scalar): string | undefined {
  if (scalar === 'Boolean') return term.kind === 'name' ? term.text : undefined;
  if (scalar === 'Int') return term.kind === 'number' ? decimalText(term.text) : undefined;
  if (scalar === 'BigInt' || scalar === 'Float' || scalar === 'Decimal') {
    return term.kind === 'number' || term.kind === 'string' ? decimalText(term.text) : undefined;
  }
  return term.kind === 'string' && isStorable(term.text) ? term.text : undefined;
}

function accept(value: string | false | undefined, expected: string): Reading {
  return typeof value === 'string' ? { value } : { expected };
}

const READERS: Readonly<Record<Scalar, Reader>> = {
  Boolean: (text) => (text === 'true' || text === 'false' ? { value: text === 'true' } : { expected: 'true or false' }),
  String: (text, native) => (text === undefined ? { expected: 'text in quotes' } : readString(text, native)),
  Int: (text, native) => {
    if (native?.name === 'Oid') {
      return accept(text && fitsInteger(text, 33) && !text.startsWith('-') && text, 'an unsigned 32-bit whole number');
    }
    const bits = native?.name === 'SmallInt' ? 16 : 32;
    return accept(text && fitsInteger(text, bits) && text, `a whole number that fits in ${bits} bits`);
  },
  BigInt: (text) => accept(text && fitsInteger(text, 64) && text, 'a whole number that fits in 64 bits'),
  Float: (text, native) => {
    const bits = native?.name === 'Real' ? 32 : 64;
    return accept(text && fitsFloat(text, bits) && text, `a number in the range of a ${bits}-bit float`);
  },
  Decimal: (text, native) => (text === undefined ? { expected: 'a number' } : readDecimal(text, native)),
  DateTime: (text) => accept(instantText(text ?? ''), 'a time such as "2026-03-01T10:00:00Z", or now()'),
  Json: (text) =>
    accept(
      text !== undefined && isJsonb(text) && text,
      `JSON in quotes, such as "{}", at most ${DEFAULT_DEPTH.max} levels deep`,
    ),
  Bytes: (text) => accept(text !== undefined && isBase64(text) && text, 'base64 in quotes'),
  File: () => ({ expected: 'nothing' }),
};

function readString(text: string, native: NativeType | undefined): Reading {
  const length = native?.args[0];
  const fits = length === undefined || Array.from(text).length <= length;
  switch (native?.name) {
    case 'Uuid':
      return accept(isUuid(text) && text.toLowerCase(), 'a UUID');
    case 'Inet':
      return accept(isNetwork(text) && text, 'an IP address');
    case 'Bit':
      return accept(/^[01]*$/.test(text) && text.length === length && text, `exactly ${length} zeros and ones`);
    case 'VarBit':
      return accept(/^[01]*$/.test(text) && fits && text, "zeros and ones, within the column's length");
    case 'Xml':
      return accept(!/[<&]/.test(text) && text, 'text without markup, which is all that an XML default can hold');
    default:
      return accept(fits && text, `at most ${length} characters`);
  }
}

function readDecimal(text: string, native: NativeType | undefined): Reading {
  const magnitude = text.replace('-', '');
  if (native?.name === 'Money') return accept(compareDecimals(magnitude, MONEY_BOUND) <= 0 && text, 'a smaller amount');
  const [precision, scale = 0] = native?.args ?? [];
  if (precision === undefined) return { value: text };
  const rounded = (scaled(magnitude, scale + 1) + 5n) / 10n;
  const expected = `a number with at most ${precision - scale} digits before the point`;
  return accept(rounded < 10n ** BigInt(precision) && text, expected);
}

function isNetwork(text: string): boolean {
  const [, address = '', prefix = '0'] = /^([\da-f.:]+)(?:\/(0|[1-9]\d*))?$/i.exec(text) ?? [];
  if (ipaddr.IPv4.isValidFourPartDecimal(address)) return Number(prefix) <= 32;
  // A URL is as strict about IPv6 as PostgreSQL is, and ipaddr.js is not.
  return URL.canParse(`http://[${address}]`) && Number(prefix) <= 128;
}

function isJsonb(text: string): boolean {
  // JSON.parse rounds such a number to zero, where PostgreSQL refuses it.
  if (/\d[eE]-\d{4,}\s*(?:[,\]}]|$)/.test(text)) return false;
  try {
    return isStorableJson(JSON.parse(text), 0);
  } catch {
    return false;
  }
}

function isStorableJson(value: unknown, depth: number): boolean {
  if (typeof value === 'string') return isStorable(value);
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object' || value === null) return true;
  if (depth >= DEFAULT_DEPTH.max) return false;
  return Object.entries(value).every(([key, item]) => isStorable(key) && isStorableJson(item, depth + 1));
}

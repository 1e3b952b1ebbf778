import { enumNamed, type Member, type Schema, type Validator } from '#schema';
import { quoteText } from '#sql';
import { checkValue, ExactNumber, stringifyJson, type Json } from '#values';
import { choices, constant, moments, numbers, PLENTY, texts, type Series } from './series.ts';
import { anyOf, literal, spellingOf, type Spelling } from './spelling.ts';

const PLAIN = 'abcdefghijklmnopqrstuvwxyz0123456789';
const HEX = '0123456789abcdef';
/** So many of `PLAIN` give `PLENTY` of texts. */
const WIDE = 12;
/** A series counts as valid when this many of its values are, spread over all of it. */
const SAMPLES = 40n;
/** Numbers that need not differ stay small, so that sums of them still fit their type. */
const FEW_NUMBERS = 10_000n;
const DAY_SECONDS = 86_400;
const FIFTY_YEARS = 18_262;
const CURRENCIES = ['EUR', 'USD', 'GBP', 'JPY', 'CHF', 'CAD', 'AUD', 'NZD', 'SEK', 'NOK', 'DKK', 'PLN'];

/** Mail to this domain goes nowhere (RFC 2606). */
export const ADDRESSES = texts([...anyOf(PLAIN, WIDE), ...literal('@example.invalid')]);

/**
 * The longest series that can be found of values that all the members take, which are of one type. `distinct` says that
 * no two rows may get the same.
 */
export function standInsFor(schema: Schema, members: readonly Member[], distinct: boolean): Series | undefined {
  const [member] = members;
  if (!member) return undefined;
  if (member.list) return listsFor(schema, member);
  // A transform must leave the value as it is, or the API would never have stored it.
  const takes = (value: Json): boolean =>
    members.every((each) => {
      const checked = checkValue(schema, each, value);
      return 'value' in checked && (each.transforms.length === 0 || checked.value === value);
    });
  const validators = members.flatMap((each) => each.validators);
  let best: Series | undefined;
  for (const series of candidates(schema, { ...member, validators }, distinct, takes)) {
    if (series.size > (best?.size ?? 0n) && samplesOf(series).every(takes)) best = series;
    if (best?.size === PLENTY) break;
  }
  return best;
}

function samplesOf({ size, value }: Series): Json[] {
  const scattered = Array.from({ length: Number(SAMPLES) }, (_, at) => (BigInt(at) * 0x9e3779b97f4a7c15n) % size);
  return [...scattered, size - 1n].map(value);
}

/** As short as the list may be. */
function listsFor(schema: Schema, member: Member): Series | undefined {
  const length = lengthsOf(member.validators).min;
  if (length === 0) return constant([], `'{}'`);
  const validators = member.validators.filter(({ kind }) => kind !== 'length');
  const items = standInsFor(schema, [{ ...member, list: false, validators }], false);
  return (
    items && {
      size: items.size,
      value: (index) => Array.from({ length }, () => items.value(index)),
      sql: (index) => `array_fill(${items.sql(index)}, ARRAY[${length}])`,
    }
  );
}

function candidates(schema: Schema, member: Member, distinct: boolean, takes: (value: Json) => boolean): Series[] {
  const { type, validators } = member;
  if (type.kind === 'enum')
    return [choices(enumNamed(schema, type.name).values.map(({ name, stored }) => [name, stored]))];
  if (type.kind === 'shape') return shapes(schema, type.name);
  const [length] = type.native?.args ?? [];
  switch (type.native?.name) {
    case 'Uuid':
      return [uuids()];
    case 'Inet':
      return [{ size: 2n ** 24n, value: () => '10.0.0.1', sql: (index) => `('10.0.0.0'::inet + ${index})` }];
    case 'Xml':
      return [texts([...literal('<masked>'), ...anyOf(PLAIN, WIDE), ...literal('</masked>')])];
    case 'Bit':
    case 'VarBit':
      return [texts(anyOf('01', length ?? (type.native.name === 'Bit' ? 1 : 62)))];
    case 'Date':
      return [moments(DAY_SECONDS, distinct ? 100 * FIFTY_YEARS : FIFTY_YEARS, (instant) => instant.slice(0, 10))];
    case 'Time':
      return [moments(1, DAY_SECONDS, (instant) => instant.slice(11, 19))];
    case 'Timetz':
      return [moments(1, DAY_SECONDS, (instant) => `${instant.slice(11, 19)}Z`, true)];
    default:
  }
  switch (type.scalar) {
    case 'String':
      if (validators.some(({ kind }) => kind === 'iso4217')) return [choices(CURRENCIES.map((code) => [code, code]))];
      return spellings(validators, length ?? (type.native?.name === 'Char' ? 1 : Infinity)).map(texts);
    case 'Bytes':
      return spellings(validators, Infinity).map(texts).map(bytes);
    case 'Boolean':
      return [choices([false, true].map((value) => [value, String(value)]))];
    case 'DateTime':
      return [moments(1, FIFTY_YEARS * DAY_SECONDS, (instant) => instant)];
    case 'Json':
      return [distinct ? jsonNumbers() : constant({}, `'{}'`)];
    case 'Int':
    case 'BigInt':
    case 'Float':
    case 'Decimal':
      // A 32-bit float tells no more whole numbers apart.
      return progressions(validators, distinct ? 2n ** (type.scalar === 'Float' ? 23n : 40n) : FEW_NUMBERS, takes);
    default:
      return [uuids()];
  }
}

function lengthsOf(validators: readonly Validator[]): { min: number; max: number } {
  const bounds = validators.filter((validator) => validator.kind === 'length');
  return {
    min: Math.max(0, ...bounds.map(({ min = 0 }) => min)),
    max: Math.min(Infinity, ...bounds.map(({ max = Infinity }) => max)),
  };
}

function spellings(validators: readonly Validator[], columnLength: number): Spelling[] {
  const { min, max } = lengthsOf(validators);
  const textOf = (kind: 'starts_with' | 'contains' | 'ends_with'): string =>
    validators.flatMap((each) => (each.kind === kind ? each.text : [])).toSorted((a, b) => b.length - a.length)[0] ??
    '';
  const has = (kind: Validator['kind']): boolean => validators.some((validator) => validator.kind === kind);
  const [start, inner, end] = [textOf('starts_with'), textOf('contains'), textOf('ends_with')];
  const frames = has('email')
    ? [end, `@example${end}`, '@example.invalid', '@x.invalid'].map((domain) => [start, domain])
    : (has('uri') ? [start, `${start}example.invalid/`, 'https://example.invalid/', 'x:'] : [start]).map((to) => [
        to,
        end,
      ]);
  const framed = frames.flatMap(([head = '', tail = '']) =>
    [head, head + inner].map((before) => {
      const [first, last] = [literal(before), literal(tail)];
      const fixed = first.length + last.length;
      const free = Math.min(Math.max(WIDE, min - fixed), Math.min(max, columnLength) - fixed);
      return [...first, ...anyOf(PLAIN, free), ...last];
    }),
  );
  const stretches = [...new Set([WIDE, 20, ...Array(WIDE).keys(), min, min - 1])];
  const matching = validators.flatMap((each) =>
    each.kind === 'regex' ? stretches.map((stretch) => spellingOf(each.pattern, stretch)) : [],
  );
  return [...framed, ...matching];
}

function uuids(): Series {
  const part = (start: string, length: number): Spelling => [...literal(start), ...anyOf(HEX, length)];
  return texts([...part('', 8), ...part('-', 4), ...part('-4', 3), ...part('-8', 3), ...part('-', 12)]);
}

function bytes({ size, value, sql }: Series): Series {
  return {
    size,
    value: (index) => Buffer.from(value(index) as string).toString('base64'),
    sql: (index) => `convert_to(${sql(index)}, 'UTF8')`,
  };
}

function jsonNumbers(): Series {
  return { size: PLENTY, value: (index) => new ExactNumber(String(index)), sql: (index) => `to_json(${index})` };
}

/** One object for all rows, with the members that it must have. */
function shapes(schema: Schema, name: string): Series[] {
  const entries: [string, Json][] = [];
  for (const member of schema.shapes.get(name)?.members.values() ?? []) {
    if (member.optional) continue;
    const example = standInsFor(schema, [member], false)?.value(0n);
    const checked = example === undefined ? undefined : checkValue(schema, member, example);
    if (!checked || 'errors' in checked) return [];
    entries.push([member.name, checked.value]);
  }
  const object = Object.fromEntries(entries);
  return [constant(object, quoteText(stringifyJson(object)))];
}

/** Up from 1 or from the lower bound, and down from the upper, as far as the type and the validators allow. */
function progressions(validators: readonly Validator[], most: bigint, takes: (value: Json) => boolean): Series[] {
  const bounds = validators.flatMap((each) => (each.kind === 'range' ? [each.min, each.max] : []));
  const factors = validators.flatMap((each) => (each.kind === 'multiple_of' ? each.factor : []));
  const scale = Math.max(4, ...[...bounds, ...factors].map((text) => text?.split('.')[1]?.length ?? 0));
  const units = (text: string): bigint => {
    const [whole = '', fraction = ''] = text.split('.');
    return BigInt(whole + fraction.padEnd(scale, '0'));
  };
  const steps = (factors.length > 0 ? factors : ['1', '0.1', '0.01', '0.0001']).map(units);
  const found = steps.flatMap((step) => {
    const near = bounds.flatMap((bound) => (bound ? [-1n, 0n, 1n].map((by) => (units(bound) / step + by) * step) : []));
    return [step, 0n, ...near].flatMap((first) => [step, -step].map((by) => longest(first, by, scale, most, takes)));
  });
  // Whole steps upwards from 1 look most like what people enter, so the others are only for when that gives few.
  const [plain] = found;
  return plain && plain.size >= FEW_NUMBERS ? [plain] : found;
}

function longest(first: bigint, step: bigint, scale: number, most: bigint, takes: (value: Json) => boolean): Series {
  const { text, sql } = numbers(first, step, scale, most);
  const value = (index: bigint): Json => new ExactNumber(text(index));
  let [size, beyond] = [0n, takes(value(0n)) ? most + 1n : 1n];
  while (beyond - size > 1n) {
    const tried = (size + beyond) / 2n;
    if (takes(value(tried - 1n))) size = tried;
    else beyond = tried;
  }
  return { size, value, sql };
}

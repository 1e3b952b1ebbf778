import { z } from 'zod';

/** Judges a value's canonical text, and gives its fault if it has one. */
export type Rule = (value: string) => string | undefined;

/** What is done to text before it is judged. The server does the same before it stores it. */
export type Tidy = 'trim' | 'lower';

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const MOST_DIGITS = 1000;
const MOMENT =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d{1,30}))?)?(?:Z|([+ -])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;
const NETWORK = /^([\da-f.:]{2,45})(?:\/(0|[1-9]\d{0,2}))?$/i;

export function must(message: string, passes: (value: string) => boolean): Rule {
  return (value) => (passes(value) ? undefined : message);
}

/** `read` gives the canonical text, or undefined for what is not of the type. */
function judged<Input>(
  base: z.ZodType<Input, Input>,
  expected: string,
  read: (input: Input) => string | undefined,
  rules: readonly Rule[],
): z.ZodType<Input, Input> {
  return base.superRefine((input, context) => {
    const value = read(input);
    const faults = value === undefined ? [`Expected ${expected}.`] : rules.map((rule) => rule(value));
    for (const message of faults) if (message !== undefined) context.addIssue({ code: 'custom', message });
  });
}

export function isStorable(value: string): boolean {
  return !/[\0\p{Surrogate}]/u.test(value);
}

export function text(rules: readonly Rule[], tidying: readonly Tidy[] = []): z.ZodType<string, string> {
  const tidy = (value: string): string =>
    tidying.reduce((result, how) => (how === 'trim' ? result.trim() : result.toLowerCase()), value);
  return judged(
    z.string(),
    'text with no NUL or lone surrogate',
    (value) => (isStorable(value) ? tidy(value) : undefined),
    rules,
  );
}

export function number(rules: readonly Rule[]): z.ZodType<number, number> {
  return judged(z.number(), 'a number', (value) => plainDecimal(String(value)), rules);
}

export function exactNumber(rules: readonly Rule[]): z.ZodType {
  return judged(
    z.union([z.string(), z.number(), z.bigint()]),
    'a number',
    (value) => plainDecimal(String(value)),
    rules,
  );
}

export function moment(kind: 'instant' | 'date' | 'time', fractionDigits = 6): z.ZodType {
  const read = (given: string | Date): string | undefined => {
    const written = given instanceof Date ? given.toISOString() : given;
    const whole = kind === 'time' && !written.startsWith('1970-01-01T') ? `1970-01-01T${written}` : written;
    const [, date = '', clock = '00:00', second = '00', fraction = '', sign, hours = '0', minutes = '0'] =
      MOMENT.exec(whole) ?? [];
    const local = `${date}T${clock}:${second}`;
    const time = Date.parse(`${local}Z`);
    if (Number.isNaN(time) || !new Date(time).toISOString().startsWith(local) || date < '0001') return undefined;
    if (kind === 'date') return `${clock}:${second}` === '00:00:00' && !/[1-9]/.test(fraction) ? '' : undefined;
    const year = new Date(
      time - (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000,
    ).getUTCFullYear();
    return year >= 1 && year <= 9999 ? fraction : undefined;
  };
  const expected = { instant: 'a date and time', date: 'a date with no time of day', time: 'a time of day' }[kind];
  const fits = must(
    `Must have at most ${fractionDigits} digits after the seconds.`,
    (digits) => !/[1-9]/.test(digits.slice(fractionDigits)),
  );
  return judged(z.union([z.string(), z.date()]), expected, read, [fits]);
}

/** Its rules see one character for each byte. */
export function bytes(rules: readonly Rule[]): z.ZodType<string, string> {
  const read = (value: string): string | undefined => {
    const [, digits, padding] = /^([\w+/-]*)(={0,2})$/.exec(value) ?? [];
    const isWhole = digits !== undefined && digits.length % 4 !== 1 && !(padding && value.length % 4 !== 0);
    return isWhole ? '.'.repeat(Math.floor((digits.length * 3) / 4)) : undefined;
  };
  return judged(z.string(), 'base64', read, rules);
}

export function json(): z.ZodType {
  const holds = (value: unknown): boolean => {
    if (typeof value === 'string') return isStorable(value);
    if (typeof value !== 'object' || value === null)
      return value === null || typeof value === 'boolean' || Number.isFinite(value);
    return Object.entries(value).every(([key, member]) => isStorable(key) && (member === undefined || holds(member)));
  };
  return z.custom(holds, 'Expected JSON whose text has no NUL or lone surrogate.');
}

export function isAddress(value: string): boolean {
  const [, address = '', prefix = '0'] = NETWORK.exec(value) ?? [];
  if (address.includes(':')) return Number(prefix) <= 128 && URL.canParse(`http://[${address}]`);
  const parts = address.split('.');
  return (
    Number(prefix) <= 32 &&
    parts.length === 4 &&
    parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256)
  );
}

/** With no exponent, and no zeros that say nothing. */
function plainDecimal(written: string): string | undefined {
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(written) ?? [];
  const [digits, point] = [whole + fraction, whole.length + Number(exponent)];
  if (digits === '' || point > MOST_DIGITS || digits.length - point > MOST_DIGITS) return undefined;
  const padded = '0'.repeat(Math.max(-point, 0)) + digits.padEnd(point, '0');
  const place = Math.max(point, 0);
  return `${sign === '-' ? '-' : ''}${padded.slice(0, place).replace(/^0+/, '')}.${padded.slice(place).replace(/0+$/, '')}`;
}

/** Both as whole numbers of one unit, so that no digit is lost in comparing them. */
export function inCommonUnits(a: string, b: string): [bigint, bigint] {
  const [[wholeA = '', fractionA = ''], [wholeB = '', fractionB = '']] = [a.split('.'), b.split('.')];
  const scale = Math.max(fractionA.length, fractionB.length);
  return [BigInt(`${wholeA}${fractionA.padEnd(scale, '0')}0`), BigInt(`${wholeB}${fractionB.padEnd(scale, '0')}0`)];
}

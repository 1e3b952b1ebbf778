import type { DateOrder } from '../options.ts';

/** A date as it was written, before anything is decided about it. */
export interface WrittenDate {
  /** In the order written. A month's name has become its number. */
  readonly parts: readonly [string, string, string];
  /** Absent when the writing does not show it. */
  readonly order?: DateOrder;
  /** No country puts the month first and points between the parts. */
  readonly isDotted?: boolean;
  readonly time?: WrittenTime;
}

export interface WrittenTime {
  /** `09:05:00`, and any fraction. */
  readonly clock: string;
  /** `Z` or `+05:30`. Empty when none is written. */
  readonly offset: string;
}

const LONGEST = 80;
const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'];

const TIME = String.raw`(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.? ?m\.?)?| ?([ap])\.? ?m\.?) ?(z|utc|gmt)?(?:([+-])(\d\d?):?(\d\d)?)?`;
const ONLY_TIME = new RegExp(`^${TIME}$`, 'i');
const DATE_AND_TIME = new RegExp(String.raw`^(.*?[\d日])(?:t|,? (?:at )?)(${TIME})$`, 'i');

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?)(\d\d?)(?:[-/.月] ?)(\d\d?)[日.]?$|^((?:19|20)\d\d)(\d\d)(\d\d)$/;
const NUMERIC = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|er|\.)?[ /-]?(?:de |of )?(\p{L}+)\.?,?[ /-]?(?:de )?(\d{4}|\d\d)$/iu;
const NAME_THEN_DAY = /^(\p{L}+)\.?[ /-](\d\d?)(?:st|nd|rd|th)?(?:, ?|[ /-])(\d{4}|\d\d)$/iu;

export function writtenDate(written: string): WrittenDate | undefined {
  if (written.length > LONGEST) return undefined;
  const text = written.replaceAll(/\s+/g, ' ').replace(WEEKDAY, '');
  const [, day = text, clock] = DATE_AND_TIME.exec(text) ?? [];
  const time = clock === undefined ? undefined : writtenTime(clock);
  const date = dayOf(day);
  return date && (clock === undefined || time) ? { ...date, time } : undefined;
}

function dayOf(text: string): WrittenDate | undefined {
  const [year, month = '', day = ''] = YEAR_FIRST.exec(text)?.slice(1).filter(Boolean) ?? [];
  if (year) return { parts: [year, month, day], order: 'ymd' };
  const [, first, separator, second = '', third = ''] = NUMERIC.exec(text) ?? [];
  if (first) return { parts: [first, second, third], isDotted: separator === '.' };

  const dayFirst = DAY_THEN_NAME.exec(text);
  const [, a = '', b = '', c = ''] = dayFirst ?? NAME_THEN_DAY.exec(text) ?? [];
  const named = c && monthNamed(dayFirst ? b : a);
  return named ? { parts: [dayFirst ? a : b, named, c], order: 'dmy' } : undefined;
}

export function writtenTime(text: string): WrittenTime | undefined {
  const match = text.length <= LONGEST && ONLY_TIME.exec(text.replaceAll(/\s/g, ' '));
  if (!match) return undefined;
  const [, hour = '', minute = '00', second = '00', fraction, halfA, halfB, utc, sign, hours = '', minutes = '00'] =
    match;
  const half = (halfA ?? halfB)?.toLowerCase();
  if (half && Number(hour) > 12) return undefined;
  const hour24 = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
  return {
    clock: `${twoDigits(hour24)}:${minute}:${second}${fraction ? `.${fraction}` : ''}`,
    offset: sign ? `${sign}${twoDigits(hours)}:${minutes}` : utc ? 'Z' : '',
  };
}

/** The order that a date can only have been written in, if it shows one. */
export function orderShownBy({ parts: [first, second], order }: WrittenDate): 'dmy' | 'mdy' | undefined {
  if (order || Number(first) > 12 === Number(second) > 12) return undefined;
  return Number(first) > 12 ? 'dmy' : 'mdy';
}

/** `2025-03-04`. Undefined when the year has two digits, and nothing says which century it is in. */
export function isoDay({ parts }: WrittenDate, order: DateOrder, yearsFrom: number | undefined): string | undefined {
  const [year = '', month = '', day = ''] = ['y', 'm', 'd'].map((part) => parts[order.indexOf(part)]);
  const rest = `-${twoDigits(month)}-${twoDigits(day)}`;
  if (year.length === 4) return year + rest;
  return yearsFrom === undefined ? undefined : `${yearsFrom + ((Number(year) + 100 - (yearsFrom % 100)) % 100)}${rest}`;
}

function twoDigits(part: string | number): string {
  return String(part).padStart(2, '0');
}

let months: Map<string, string> | undefined;

function monthNamed(name: string): string | undefined {
  months ??= new Map([['mrz', '3'], ['sep', '9'], ['sept', '9'], ...LANGUAGES.flatMap(monthsIn)]);
  return months.get(name.toLowerCase());
}

function monthsIn(language: string): [name: string, number: string][] {
  return (['long', 'short'] as const).flatMap((month) => {
    const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, at): [string, string] => [
      format
        .format(Date.UTC(2001, at, 15))
        .toLowerCase()
        .replace('.', ''),
      String(at + 1),
    ]);
  });
}

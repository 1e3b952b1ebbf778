import { Refusal } from '../faults.ts';

/** A date and time as written, checked against the calendar. */
export interface Moment {
  /** `2026-03-01` */
  readonly date: string;
  /** `10:00:00` */
  readonly time: string;
  /** Six digits. */
  readonly micros: string;
  readonly offsetMinutes: number;
}

// A space may stand for the offset's plus sign, which is what an unescaped one becomes in a query string.
const WRITTEN =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,30}))?)?(?:Z|([+ -])(\d\d)(?::?(\d\d))?)?)?$/i;
const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const NO_SUCH_DATE = new Refusal('invalid_value', 'There is no such date.');
const NO_SUCH_TIME = new Refusal('invalid_value', 'There is no such time of day or offset.');
const OUT_OF_RANGE = new Refusal('out_of_range', 'Must be between the years 0001 and 9999.');

export function readMoment(text: string, malformed: Refusal): Moment | Refusal {
  const match = WRITTEN.exec(text);
  if (!match) return malformed;
  const [, year, month, day, hour = '00', minute = '00', second = '00', fraction = '', sign, ...offset] = match;
  const [offsetHour = '00', offsetMinute = '00'] = offset;
  if (year === '0000') return OUT_OF_RANGE;
  if (Number(day) < 1 || Number(day) > daysIn(Number(year), Number(month))) return NO_SUCH_DATE;
  if (hour > '23' || minute > '59' || second > '59' || offsetHour > '23' || offsetMinute > '59') return NO_SUCH_TIME;
  if (/[1-9]/.test(fraction.slice(6))) return tooPrecise(6);
  return {
    date: text.slice(0, 10),
    time: `${hour}:${minute}:${second}`,
    micros: fraction.slice(0, 6).padEnd(6, '0'),
    offsetMinutes: (sign === '-' ? -1 : 1) * (Number(offsetHour) * 60 + Number(offsetMinute)),
  };
}

function daysIn(year: number, month: number): number {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && leap ? 29 : (MONTH_DAYS[month - 1] ?? 0);
}

/** To the second, as in `2026-03-01T10:00:00`. */
export function inUtc({ date, time, offsetMinutes }: Moment): string | Refusal {
  if (offsetMinutes === 0) return `${date}T${time}`;
  const instant = new Date(Date.parse(`${date}T${time}Z`) - offsetMinutes * 60_000);
  const year = instant.getUTCFullYear();
  return year < 1 || year > 9999 ? OUT_OF_RANGE : instant.toISOString().slice(0, 19);
}

function tooPrecise(digits: number): Refusal {
  const message = digits === 0 ? 'Must be in whole seconds.' : `Must have at most ${digits} digits after the seconds.`;
  return new Refusal('too_precise', message);
}

/** Refuses a time that a column with so many fraction digits would round. */
export function fitFraction(digits: number): (value: string) => Refusal | undefined {
  const excess = new RegExp(String.raw`\.\d{${digits}}0*[1-9]`);
  const refusal = tooPrecise(digits);
  return (value) => (excess.test(value) ? refusal : undefined);
}

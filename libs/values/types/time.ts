import { Refusal } from '../faults.ts';
import { fitFraction, inUtc, readMoment } from './moment.ts';
import { textual } from './string.ts';
import type { ValueType } from './value-type.ts';

const MALFORMED = new Refusal('invalid_value', 'Expected a time of day, such as 10:00:00.');

/** Prisma's client writes a time of day as an instant on this date. */
const EPOCH = '1970-01-01T';

function read(text: string, suffix: string): string | Refusal {
  const moment = readMoment(text.startsWith(EPOCH) ? text : EPOCH + text, MALFORMED);
  if (moment instanceof Refusal) return moment;
  const seconds = inUtc(moment);
  if (seconds instanceof Refusal) return seconds;
  return seconds.slice(EPOCH.length) + `.${moment.micros}`.replace(/\.?0*$/, '') + suffix;
}

export function timeType(fractionDigits = 6): ValueType {
  const keywords = { pattern: String.raw`^[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?$`, examples: ['10:00:00'] };
  return { ...textual((text) => read(text, ''), keywords), fit: fitFraction(fractionDigits) };
}

export function zonedTimeType(fractionDigits = 6): ValueType {
  return {
    ...textual((text) => read(text, 'Z'), { format: 'time' }),
    fit: fitFraction(fractionDigits),
    output: { sql: (column) => `(((${column}) AT TIME ZONE INTERVAL '0')::time::text || 'Z')` },
  };
}

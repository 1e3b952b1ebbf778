import { Refusal } from '../faults.ts';
import { fitFraction, inUtc, readMoment } from './moment.ts';
import { textual } from './string.ts';
import type { ValueType } from './value-type.ts';

const MALFORMED = new Refusal('invalid_value', 'Expected a date and time, such as 2026-03-01T10:00:00Z.');

function read(text: string): string | Refusal {
  const moment = readMoment(text, MALFORMED);
  if (moment instanceof Refusal) return moment;
  const seconds = inUtc(moment);
  if (seconds instanceof Refusal) return seconds;
  return `${seconds}.${moment.micros.endsWith('000') ? moment.micros.slice(0, 3) : moment.micros}Z`;
}

function formatted(utc: string): string {
  return `replace(to_char(${utc}, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"'), '000Z', 'Z')`;
}

/** A column without a zone holds UTC. It ignores the `Z` of a parameter, so both kinds take the same text. */
export function dateTimeType(zoned: boolean, fractionDigits = 6): ValueType {
  return {
    ...textual(read, { format: 'date-time' }),
    fit: fractionDigits < 6 ? fitFraction(fractionDigits) : undefined,
    // An interval spares PostgreSQL from looking up a zone's name for each row.
    output: { sql: (column) => formatted(zoned ? `(${column}) AT TIME ZONE INTERVAL '0'` : column) },
  };
}

import { Refusal } from '../faults.ts';
import { readMoment } from './moment.ts';
import { textual } from './string.ts';

const MALFORMED = new Refusal('invalid_value', 'Expected a date, such as 2026-03-01.');
const HAS_TIME = new Refusal('too_precise', 'Expected a date with no time of day, such as 2026-03-01.');

/** Midnight is accepted, because that is how a JavaScript Date spells a day. */
function read(text: string): string | Refusal {
  const moment = readMoment(text, MALFORMED);
  if (moment instanceof Refusal) return moment;
  return moment.time === '00:00:00' && moment.micros === '000000' ? moment.date : HAS_TIME;
}

export const dateType = textual(read, { format: 'date' });

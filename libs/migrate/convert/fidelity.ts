import { isNumber, isTemporal, type SqlType } from './sql-type.ts';

/** How well values survive a change of type, from best to worst. */
const FIDELITIES = [
  /** The same bytes on disk mean the same, so only the catalogue changes. */
  'free',
  /** Every value converts, exactly. */
  'exact',
  /** Some values may not fit; those that do are exact. */
  'narrower',
  /** The meaning survives but perhaps not the spelling, as when `007` becomes 7. */
  'respelled',
  /** Different values may become the same. */
  'lossy',
] as const;

export type Fidelity = (typeof FIDELITIES)[number];

const INTEGER_DIGITS: Readonly<Record<string, number>> = { smallint: 5, integer: 10, oid: 10.5, bigint: 19 };
const FLOAT_DIGITS: Readonly<Record<string, number>> = { real: 6, 'double precision': 15 };
const MICROSECONDS = 6;

/** Every value converts, and none changes. */
export function isExact(fidelity: Fidelity): boolean {
  return fidelity === 'free' || fidelity === 'exact';
}

export function worse(one: Fidelity, other: Fidelity): Fidelity {
  return FIDELITIES.indexOf(one) > FIDELITIES.indexOf(other) ? one : other;
}

export function fidelityOf(from: SqlType, to: SqlType): Fidelity {
  if (from.text === to.text) return 'free';
  if (to.family === 'text') return asText(from, to);
  if (isNumber(from) && isNumber(to)) return asNumber(from, to);
  if (isTemporal(from) && isTemporal(to)) return asTime(from, to);
  if (from.family === 'boolean' && isNumber(to)) return 'narrower';
  if (isNumber(from) && to.family === 'boolean') return 'lossy';
  const rounds = isNumber(to) || isTemporal(to);
  return rounds && (to.args.length > 0 || ['date', 'real', 'money'].includes(to.base)) ? 'lossy' : 'respelled';
}

function asText(from: SqlType, to: SqlType): Fidelity {
  const [length = Infinity] = to.args;
  if (from.family === 'json' || from.base === 'character' || to.base === 'character') return 'respelled';
  // A shorter varchar drops trailing spaces that do not fit.
  if (from.family === 'text') return length >= (from.args[0] ?? Infinity) ? 'free' : 'respelled';
  return length === Infinity && from.family !== 'bytes' ? 'exact' : 'narrower';
}

function asNumber(from: SqlType, to: SqlType): Fidelity {
  const digits = INTEGER_DIGITS[from.base];
  if (to.family === 'integer') {
    if (digits === undefined) return 'lossy';
    return to.base !== 'oid' && (INTEGER_DIGITS[to.base] ?? 0) > digits ? 'exact' : 'narrower';
  }
  if (to.family === 'float') {
    if (from.base === 'real') return 'exact';
    return (digits ?? Infinity) <= (FLOAT_DIGITS[to.base] ?? 0) ? 'exact' : 'lossy';
  }
  if (to.text === 'numeric') return from.base === 'numeric' ? 'free' : 'exact';
  if (digits !== undefined) return 'narrower';
  const [precision = 0, scale = 0] = to.args;
  const [oldPrecision = Infinity, oldScale = Infinity] = from.args;
  if (to.base === 'money' || scale < oldScale) return 'lossy';
  if (precision - scale < oldPrecision - oldScale) return 'narrower';
  return scale === oldScale ? 'free' : 'exact';
}

function asTime(from: SqlType, to: SqlType): Fidelity {
  const precision = ({ base, args }: SqlType): number => (base === 'date' ? -1 : (args[0] ?? MICROSECONDS));
  if (from.family !== to.family || precision(to) < precision(from)) return 'lossy';
  if (from.base === to.base) return 'free';
  return from.base === 'time with time zone' ? 'lossy' : 'exact';
}

import { quoteText } from '#sql';
import { INSTANT, isNumber, isTemporal, type SqlType } from './sql-type.ts';

const NUMBER = String.raw`^\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*$`;
const ISO_DATE = String.raw`^\s*\d{4}-\d\d-\d\d([ Tt]\d|\s*$)`;
const ISO_TIME = String.raw`^\s*\d\d:\d\d`;
const JSON_DOCUMENT = String.raw`^\s*[\[{]`;

/** A cast to these cuts a long value short without a word. Their sizing functions can be told to refuse instead. */
const SIZED: Readonly<Record<string, { readonly name: string; readonly header: number }>> = {
  'character varying': { name: 'varchar', header: 4 },
  character: { name: 'bpchar', header: 4 },
  bit: { name: 'bit', header: 0 },
  'bit varying': { name: 'varbit', header: 0 },
};

/** One value as another type. It raises an error for a value that does not convert, and needs the session in UTC. */
export function cast(value: string, from: SqlType, to: SqlType): string {
  if (from.text === to.text) return value;
  if (from.base === to.base) return fit(value, to);
  if (isNumber(from) && isNumber(to)) return fromNumeric(toNumeric(value, from), to);
  if (from.family === 'boolean' && isNumber(to)) return fromNumeric(`${value}::integer::numeric`, to);
  if (isNumber(from) && to.family === 'boolean') return `(${toNumeric(value, from)} <> 0)`;
  if (from.family === 'instant' && isTemporal(to)) return fromInstant(toInstant(value, from), to);
  if (from.family === 'time' && to.family === 'instant')
    return cast(`(date '1970-01-01' + ${value})::timestamptz`, INSTANT, to);
  if (from.family === to.family && (to.family === 'time' || to.family === 'json')) return fit(value, to);
  if (to.family === 'json') return fit(toJson(value, from), to);
  return parse(toText(value, from), to);
}

/** A value that is already of the right sort, as exactly that type. */
export function fit(value: string, to: SqlType): string {
  const sized = SIZED[to.base];
  const [length] = to.args;
  if (!sized || length === undefined) return `(${value})::${to.text}`;
  const whole = sized.header === 0 ? `(${value})::varbit` : `(${value})::text`;
  return `pg_catalog."${sized.name}"(${whole}, ${length + sized.header}, false)::${to.text}`;
}

/** As the API spells it, but for bytes, which are read as UTF-8. */
export function toText(value: string, from: SqlType): string {
  if (from.base === 'date') return `to_char(${value}, 'YYYY-MM-DD')`;
  if (from.base === 'inet') return `abbrev(${value})`;
  if (from.base === 'money') return `${value}::numeric::text`;
  switch (from.family) {
    case 'instant': {
      const micros = `to_char(${toInstant(value, from)} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')`;
      return `replace(${micros}, '000Z', 'Z')`;
    }
    case 'json':
      return `(${value}::jsonb #>> '{}')`;
    case 'bytes':
      return `convert_from(${value}, 'UTF8')`;
    default:
      return from.base === 'text' ? value : `${value}::text`;
  }
}

function parse(text: string, to: SqlType): string {
  switch (to.family) {
    case 'float':
    case 'decimal':
      return fromNumeric(`${spelledLike(text, NUMBER, 'a number')}::numeric`, to);
    case 'instant':
      return fromInstant(`${spelledLike(text, ISO_DATE, 'an ISO 8601 date')}::timestamptz`, to);
    case 'time':
      return fit(spelledLike(text, ISO_TIME, 'a time of day'), to);
    case 'bytes':
      return `convert_to(${text}, 'UTF8')`;
    default:
      return to.base === 'text' ? text : fit(text, to);
  }
}

/** PostgreSQL also reads `NaN`, `tomorrow` and `03/04/2025`. Spoiling such text makes the cast that follows refuse it. */
function spelledLike(text: string, pattern: string, what: string): string {
  return `(CASE WHEN ${text} ~ ${quoteText(pattern)} THEN ${text} ELSE 'not ${what}: ' || ${text} END)`;
}

function toNumeric(value: string, from: SqlType): string {
  // A float cast directly keeps only 15 digits.
  return from.family === 'float' || from.base === 'oid' ? `${value}::text::numeric` : `${value}::numeric`;
}

function fromNumeric(numeric: string, to: SqlType): string {
  if (to.text === 'numeric') return numeric;
  return to.base === 'oid' ? `${numeric}::bigint::oid` : `${numeric}::${to.text}`;
}

function toInstant(value: string, from: SqlType): string {
  return from.base === INSTANT.base ? value : `(${value}::timestamp AT TIME ZONE 'UTC')`;
}

function fromInstant(instant: string, to: SqlType): string {
  if (to.base === 'time with time zone') return fit(`(${instant})::timetz AT TIME ZONE 'UTC'`, to);
  return to.base === INSTANT.base ? fit(instant, to) : fit(`${instant} AT TIME ZONE 'UTC'`, to);
}

function toJson(value: string, from: SqlType): string {
  if (from.family === 'boolean') return `to_jsonb(${value})`;
  if (isNumber(from)) return `to_jsonb(${toNumeric(value, from)})`;
  const text = toText(value, from);
  if (from.family !== 'text') return `to_jsonb(${text})`;
  return `CASE WHEN ${text} ~ ${quoteText(JSON_DOCUMENT)} THEN ${text}::jsonb ELSE to_jsonb(${text}) END`;
}

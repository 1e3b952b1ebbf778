import { quoteName, quoteText } from '#sql';
import { cast, fit } from '../convert/cast.ts';
import { conversionOf, type Conversion } from '../convert/conversion.ts';
import { isExact } from '../convert/fidelity.ts';
import { INSTANT, isList, isNumber, isTemporal, parseType, type Family } from '../convert/sql-type.ts';
import { isUnique, type Column, type Original, type StoredColumn, type Table } from '../layout/layout.ts';

/** What the value of a new column can be worked out from. */
export interface FillSources {
  /** The name of the column that holds a field of the new schema. */
  readonly column: (field: string) => string;
  /** The field's old column, quoted. */
  readonly former: string;
  /** SQL for the next number of a count. */
  readonly counter: string;
}

/** The value of a new column for each row that exists. */
export interface Fill {
  /** The other fields that it reads. */
  readonly reads: readonly string[];
  readonly sql: (sources: FillSources) => string;
  readonly counts?: true;
  /** The stand-in for rows that have no value, where the schema offers none. */
  readonly placeholder?: string;
}

interface Former {
  readonly old: Column;
  readonly conversion: Conversion;
  /** The old column could serve as the new one. */
  readonly inPlace: boolean;
}

const NIL_UUID = '00000000-0000-0000-0000-000000000000';

const PLACEHOLDERS: Readonly<Record<Family, string>> = {
  text: '',
  integer: '0',
  float: '0',
  decimal: '0',
  boolean: 'false',
  instant: '1970-01-01',
  time: '00:00:00',
  json: '{}',
  bytes: '',
  notation: '0',
};

/** Undefined when no row needs rewriting. */
export function fillOf(table: Table, column: Column, former?: Former): Fill | undefined {
  if (!former) {
    const rowByRow = column.backfill ?? column.sequence ?? column.initial?.varying;
    return rowByRow ? firstOf([backfill(column), initial(column)]) : undefined;
  }
  const { old, inPlace } = former;
  const mayLack = old.nullable || (isList(old.type) && !isList(column.type));
  const fallbacks = mayLack && !column.nullable ? fallbacksOf(table, column, old) : [];
  const fallback = firstOf(fallbacks);
  if (inPlace && !fallback && !old.originals) return undefined;
  return firstOf([converted(column, former), fallback]);
}

function fallbacksOf(table: Table, column: Column, old: Column): (Fill | undefined)[] {
  if (!old.artifact) return [backfill(column), isList(column.type) ? initial(column) : undefined];
  // Rows written while the field was gone have no value for it, and a rollback has to keep them.
  return [backfill(column), initial(column) ?? placeholder(table, column)];
}

function firstOf(candidates: readonly (Fill | undefined)[]): Fill | undefined {
  const fills = candidates.filter((fill) => fill !== undefined);
  if (fills.length < 2) return fills[0];
  return {
    ...fills.at(-1),
    reads: fills.flatMap(({ reads }) => reads),
    sql: (sources) => `coalesce(${fills.map(({ sql }) => sql(sources)).join(', ')})`,
  };
}

function converted(column: Column, { old, conversion }: Former): Fill {
  const { originals = [] } = old;
  const comparable = ['json', 'xml'].includes(parseType(column.type).base) ? '::text' : '';
  // A row gets an old value back only if it still holds what that value became: if nobody has written to it since.
  const revert =
    (former: string) =>
    (value: string, { column: kept, became }: Original, place: number): string => {
      const name = quoteName(kept.name);
      const next = originals[place - 1]?.column ?? old;
      const onward = conversionOf(became, next);
      const then = conversionOf(kept, became).sql(name);
      const gives = (expected: string): string => `${expected}${comparable} IS NOT DISTINCT FROM value${comparable}`;
      const held = place === 0 ? former : quoteName(next.name);
      // A narrowing cannot be replayed, since it may refuse a value that was replaced before it ran.
      const unchanged = isExact(onward.fidelity)
        ? gives(conversionOf(next, column).sql(onward.sql(then)))
        : holdsNumber(became) && holdsNumber(next)
          ? `CASE WHEN (${then})::numeric = ${held}::numeric THEN ${gives(conversionOf(next, column).sql(held))} END`
          : gives(conversionOf(became, column).sql(then));
      return `(SELECT CASE WHEN ${name} IS NOT NULL AND ${unchanged}
      THEN ${conversionOf(kept, column).sql(name)} ELSE value END FROM (SELECT ${value} AS value) AS present)`;
    };
  return { reads: [], sql: ({ former }) => originals.reduce(revert(former), conversion.sql(former)) };
}

function holdsNumber({ type }: StoredColumn): boolean {
  return !isList(type) && type !== 'oid' && isNumber(parseType(type));
}

function backfill({ backfill: expression, type }: Column): Fill | undefined {
  if (!expression) return undefined;
  const item = parseType(type);
  const assign = (value: string): string => {
    if (isList(type)) return `(${value})::${type}`;
    return isTemporal(item) ? cast(`(${value})::timestamptz`, INSTANT, item) : fit(value, item);
  };
  return { reads: expression.fields, sql: ({ column }) => assign(expression.sql(column)) };
}

function initial({ initial: value, sequence, type }: Column): Fill | undefined {
  if (sequence) return { reads: [], counts: true, sql: ({ counter }) => `(${counter})::${type}` };
  return value && { reads: [], sql: () => `(${value.sql})::${type}` };
}

function placeholder({ indexes }: Table, { key, type, values }: Column): Fill {
  const { family, base } = parseType(type);
  const unique = indexes.some((index) => isUnique(index) && index.parts.fields.includes(key));
  if (unique && !values && (family === 'text' || base === 'uuid')) {
    return { reads: [], placeholder: 'a random UUID', sql: () => `gen_random_uuid()::text::${type}` };
  }
  const special = base === 'uuid' ? NIL_UUID : base === 'inet' ? '0.0.0.0' : undefined;
  const text = values?.[0]?.name ?? special ?? PLACEHOLDERS[family];
  return { reads: [], placeholder: JSON.stringify(text), sql: () => `${quoteText(text)}::${type}` };
}

import { quoteText } from '#sql';
import { holdsFiles, type Named, type StoredColumn } from '../layout/layout.ts';
import { cast } from './cast.ts';
import { fidelityOf, worse, type Fidelity } from './fidelity.ts';
import { isList, parseType } from './sql-type.ts';

/** How one column's values become another's. */
export interface Conversion {
  readonly fidelity: Fidelity;
  /** Null stays null, except that a list is never null. */
  readonly sql: (value: string) => string;
}

/** For each value of the new enum that is not new, the value that it was. */
export type ValuePairs = ReadonlyMap<Named, Named>;

/**
 * A change to or from File counts as lossy, so the old column is kept, and with it its files. Nothing becomes a file:
 * an id that somebody typed into a String has not passed the check that they may read it.
 */
export function conversionOf(from: StoredColumn, to: StoredColumn, values = sameValues(from, to)): Conversion {
  if (holdsFiles(from) === holdsFiles(to)) return valueConversion(from, to, values);
  if (holdsFiles(from)) return { ...valueConversion(from, to, values), fidelity: 'lossy' };
  return { fidelity: 'lossy', sql: () => `${isList(to.type) ? `'{}'` : 'NULL'}::${to.type}` };
}

function valueConversion(from: StoredColumn, to: StoredColumn, values: ValuePairs): Conversion {
  const item = itemConversion(from, to, values);
  const each = (list: string, value: string): string =>
    `ARRAY(SELECT ${value} FROM ${list} WITH ORDINALITY AS items (item, place) ORDER BY place)`;

  if (!isList(from.type) && !isList(to.type)) return item;
  if (isList(from.type) && isList(to.type)) {
    if (item.fidelity === 'free' && from.type === to.type) return item;
    const sql = (list: string): string => `${each(`unnest(${list})`, item.sql('item'))}::${to.type}`;
    return { fidelity: worse(item.fidelity, 'exact'), sql };
  }
  if (isList(from.type)) {
    if (parseType(to.type).family === 'json') {
      return {
        fidelity: 'respelled',
        sql: (list) => `to_jsonb(${each(`unnest(${list})`, item.sql('item'))})::${to.type}`,
      };
    }
    // A subquery that finds a second item raises an error.
    const sql = (list: string): string => `(SELECT ${item.sql('item')} FROM unnest(${list}) AS items (item))`;
    return { fidelity: worse(item.fidelity, 'narrower'), sql };
  }
  const wrapped = (value: string): string => `array_remove(ARRAY[${item.sql(value)}], NULL)`;
  if (parseType(from.type).family !== 'json') {
    const sql = (value: string): string =>
      `(CASE WHEN ${value} IS NULL THEN '{}' ELSE ARRAY[${item.sql(value)}] END)::${to.type}`;
    return { fidelity: worse(item.fidelity, 'exact'), sql };
  }
  return {
    fidelity: worse(item.fidelity, 'respelled'),
    sql: (value) =>
      `(CASE WHEN jsonb_typeof(${value}::jsonb) = 'array'
        THEN ${each(`jsonb_array_elements(${value}::jsonb)`, item.sql('item'))}
        ELSE ${wrapped(value)} END)::${to.type}`,
  };
}

/** Pairs the values of two enums that have no history to go by. */
function sameValues(from: StoredColumn, to: StoredColumn): ValuePairs {
  const byKey = new Map(from.values?.map((value) => [value.key, value]));
  const byName = new Map(from.values?.map((value) => [value.name, value]));
  const pairs = new Map<Named, Named>();
  for (const value of to.values ?? []) {
    const old = byKey.get(value.key) ?? byName.get(value.name);
    if (old) pairs.set(value, old);
  }
  return pairs;
}

/** An enum converts to and from other types by its values' names, which are what callers see. */
function itemConversion(from: StoredColumn, to: StoredColumn, values: ValuePairs): Conversion {
  const [source, target] = [parseType(from.type), parseType(to.type)];
  if (from.values && to.values) {
    const pairs = [...values].map(([now, old]): Spelling => [old.name, now.name]);
    if (pairs.every(([old, now]) => old === now)) return { fidelity: 'free', sql: (value) => value };
    // The mark keeps a removed value from passing for another that has taken its spelling.
    return { fidelity: 'exact', sql: (value) => respell(value, pairs, `'removed: ' || ${value}`) };
  }
  const outward = differing(from.values?.map(({ key, name }) => [name, key]));
  const inward = differing(to.values?.map(({ key, name }) => [key, name]));
  const fidelity = fidelityOf(source, target);
  return {
    fidelity: outward.length + inward.length > 0 ? worse(fidelity, 'exact') : fidelity,
    sql: (value) => respell(cast(respell(value, outward), source, target), inward),
  };
}

type Spelling = readonly [from: string, to: string];

function differing(spellings: readonly Spelling[] = []): Spelling[] {
  return spellings.filter(([from, to]) => from !== to);
}

function respell(value: string, spellings: readonly Spelling[], otherwise = value): string {
  if (spellings.length === 0) return value;
  const branches = spellings.map(([from, to]) => `WHEN ${quoteText(from)} THEN ${quoteText(to)}`);
  return `(CASE ${value} ${branches.join(' ')} ELSE ${otherwise} END)`;
}

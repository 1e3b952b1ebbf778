import { SYSTEM_PREFIX } from '#system-tables';
import type { Filter } from '../request/filters.ts';
import type { Selection } from '../request/selection.ts';
import type { SortKey } from '../request/sort.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { lateralObject } from '../sql/json.ts';
import { and, or, TRUE } from '../sql/logic.ts';
import type { Row } from '../sql/row.ts';
import { filtersSql } from './filter.ts';
import { rangesAfter } from './keyset.ts';
import { orderBy, orderOf, type OrderTerm } from './order.ts';
import { unlessTooLong } from './read.ts';
import { recordMembers } from './record.ts';
import { withinRowLimit } from './row-budget.ts';
import { sourceSql, type Source } from './source.ts';

export interface PageShape {
  readonly source: Source;
  readonly selection: Selection;
  readonly filters: readonly Filter[];
  readonly sort: readonly SortKey[];
  /** In the text and not a parameter: a prepared statement is planned for a tenth of the table otherwise. */
  readonly limit: number;
  readonly count: boolean;
  /** For each order term the slot of the cursor's value, or null when that is null. Empty without a cursor. */
  readonly after: readonly (number | null)[];
  /** The slot of the number of rows to skip. */
  readonly skip: number | undefined;
}

interface Rows {
  readonly row: Row;
  readonly from: string;
  readonly condition: string;
}

const NUMBER = `${SYSTEM_PREFIX}number`;

/** One row with the page's JSON, or no row when the source's parent is not there. */
export function pageSql(sql: SqlBuilder, shape: PageShape): string {
  const { selection, limit } = shape;
  const { row, from, parent, ...source } = sourceSql(sql, shape.source);
  const condition = and(source.condition, filtersSql(sql, row, shape.filters));
  const order = orderOf(sql, row, shape.sort);
  const sorted = sortedRows(sql, { row, from, condition }, order, shape);

  // The page holds one row more than the limit, to tell whether there is a next. No JSON is built for that row.
  const shown = `${NUMBER} <= ${limit}`;
  const fits = withinRowLimit(sql, row, selection, `(SELECT * FROM page WHERE ${shown}) ${row.alias}`, limit);
  const counted = fits !== TRUE;
  const record = lateralObject(recordMembers(sql, row, selection));
  const sortValues = order.map((_, index) => `${keyName(index)}::text`);
  const columns = [
    `${unlessTooLong('result.json')} AS json, result.more, result.last`,
    ...(counted ? ['result.fits'] : []),
    ...(shape.count ? [`(SELECT count(*) FROM ${from} WHERE ${condition}) AS total`] : []),
  ];

  return `SELECT ${columns.join(', ')}
    FROM ${parent ? `${parent.from}, LATERAL ` : ''}(
      WITH page AS (
        SELECT *, row_number() OVER (ROWS UNBOUNDED PRECEDING) AS ${NUMBER} FROM (${sorted}) sorted
      )${counted ? `, budget AS (SELECT ${fits} AS fits)` : ''}
      SELECT coalesce(string_agg(${record.json}::text, ',') FILTER (WHERE ${shown}), '') AS json,
        count(*) > ${limit} AS more,
        min(ARRAY[${sortValues.join(', ')}]) FILTER (WHERE ${NUMBER} = ${limit}) AS last
        ${counted ? ', (TABLE budget) AS fits' : ''}
      FROM page ${row.alias}, ${record.lateral} ${counted ? 'WHERE (TABLE budget)' : ''}
    ) result
    WHERE ${sql.fence(parent?.condition ?? TRUE)}`;
}

function sortedRows(sql: SqlBuilder, rows: Rows, order: readonly OrderTerm[], shape: PageShape): string {
  const { after, skip, limit } = shape;
  const searching = shape.filters.some(({ kind }) => kind === 'search');
  const { row, from, condition } = searching ? foundFirst(rows) : rows;
  const keys = order.map((term, index) => `${term.sql} AS ${keyName(index)}`);
  const byKeys = orderBy(order.map(({ descending }, index) => ({ sql: keyName(index), descending })));
  const select = (range: string): string =>
    `SELECT ${row.alias}.*, ${keys.join(', ')} FROM ${from} WHERE ${and(condition, range)} ${byKeys}`;
  const skipped = skip === undefined ? undefined : sql.slot('bigint', skip);
  const window = `LIMIT ${limit + 1}${skipped ? ` OFFSET ${skipped}` : ''}`;
  if (after.length === 0) return `${select(TRUE)} ${window}`;

  const ranges = rangesAfter(
    order.map((term, index) => {
      const slot = after[index] ?? null;
      return { ...term, value: slot === null ? null : sql.slot(term.sqlType, slot) };
    }),
  );
  if (ranges.length < 2 || searching || !order[0]?.indexable) return `${select(or(...ranges))} ${window}`;
  const parts = ranges.map((range) => `(${select(range)} LIMIT ${limit + 1}${skipped ? ` + ${skipped}` : ''})`);
  return `${parts.join(' UNION ALL ')} ${byKeys} ${window}`;
}

/**
 * Finds all the rows before any is sorted. PostgreSQL cannot tell how rare a word is, and would otherwise walk a large
 * table in order and parse each text, hoping to fill the page early.
 */
function foundFirst({ row, from, condition }: Rows): Rows {
  return {
    row,
    from: `(SELECT ${row.alias}.* FROM ${from} WHERE ${condition} OFFSET 0) ${row.alias}`,
    condition: TRUE,
  };
}

function keyName(index: number): string {
  return `${SYSTEM_PREFIX}key${index}`;
}

import { RESPONSE_ROWS } from '../limits.ts';
import type { Selection } from '../request/selection.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { TRUE } from '../sql/logic.ts';
import type { Row } from '../sql/row.ts';
import { includedRows } from './record.ts';

/**
 * Holds when the records of `from`, which yields `row` at most `maxRecords` times, fit in a response with all their
 * includes. Most requests fit whatever the data, and pay nothing. For the rest the rows are counted before any JSON is
 * built, and the count stops at the limit.
 */
export function withinRowLimit(
  sql: SqlBuilder,
  row: Row,
  selection: Selection,
  from: string,
  maxRecords: number,
): string {
  if (maxRecords * mostRows(selection) <= RESPONSE_ROWS.max) return TRUE;
  const rows = everyRow(sql, row, selection, from);
  return `NOT EXISTS (SELECT FROM (${rows} OFFSET ${RESPONSE_ROWS.max} LIMIT 1) excess)`;
}

function mostRows({ includes }: Selection): number {
  return includes.reduce((sum, { limit, selection }) => sum + limit * mostRows(selection), 1);
}

/** A query with one empty row for each record of `from`, and one for each that is included in those. */
function everyRow(sql: SqlBuilder, row: Row, { includes }: Selection, from: string): string {
  if (includes.length === 0) return `SELECT FROM ${from}`;
  const included = includes.map((include) => {
    const { row: child, query } = includedRows(sql, row, include);
    return everyRow(sql, child, include.selection, `(SELECT ${child.alias}.* ${query}) ${child.alias}`);
  });
  return `SELECT FROM ${from}, LATERAL (${['SELECT', ...included].join(' UNION ALL ')}) ${sql.alias()}`;
}

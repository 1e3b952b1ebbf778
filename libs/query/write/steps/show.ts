import { enforce, limitExceeded } from '#problem';
import type { Model } from '#schema';
import { RESPONSE_BYTES, RESPONSE_ROWS } from '../../limits.ts';
import { visible } from '../../policy/row-policy.ts';
import { tagStateSql } from '../../read/etag.ts';
import { recordSql } from '../../read/record.ts';
import { withinRowLimit } from '../../read/row-budget.ts';
import type { Selection } from '../../request/selection.ts';
import { newRow } from '../../sql/row.ts';
import type { Image } from '../image.ts';
import { CREATED_ROWS } from '../limits.ts';
import { ORDINAL } from '../sql/columns.ts';
import type { FrameRow } from '../sql/frame.ts';
import { recordIdSql } from '../sql/record-id.ts';
import { targetSql, type Scope, type Target } from '../sql/target.ts';
import type { Unit, WriteSql } from '../unit.ts';
import { byKeys } from './lock.ts';

/** What the caller asked to see of the records written. `values` holds the slots of the selection. */
export interface Projection {
  readonly selection: Selection;
  readonly values: readonly unknown[];
}

/** A record as the caller may read it after the write. Undefined when they may not. */
export type Shown = { readonly json: string; readonly state: string | null; readonly id: string } | undefined;

type ShownRow = Pick<FrameRow, 'ordinal' | 'record' | 'state' | 'id'>;

/** A write's own statement can show a record's fields. Includes are read afterwards, when every cascade has run. */
export function inlineSelection(projection: Projection | undefined): Selection | undefined {
  return projection?.selection.includes.length === 0 ? projection.selection : undefined;
}

export function shownOf({ record, state, id }: ShownRow): Shown {
  return record === null ? undefined : { json: record, state, id: id ?? '' };
}

/** Reads records that this transaction wrote, one for each key. */
export async function readBack(
  unit: Unit,
  model: Model,
  keys: readonly Image[],
  projection: Projection | undefined,
): Promise<Shown[]> {
  const shown = keys.map((): Shown => undefined);
  if (!projection || keys.length === 0) return shown;
  const { selection, values } = projection;
  const target = byKeys(model, keys, { among: 'live' });
  const most = keys.length === 1 ? 1 : CREATED_ROWS.max;
  const rows = await unit.query<ShownRow & { fits: boolean; bytes: string | null }, { target: Target }>(
    `show ${model.name} ${most}${JSON.stringify(selection)}`,
    (sql) => readBackSql(sql, model, target.scope, selection, most),
    { target },
    values,
  );
  for (const row of rows) {
    if (!row.fits) throw limitExceeded(RESPONSE_ROWS, 'Lower limit[...] on the includes. Nothing was written.');
    enforce(RESPONSE_BYTES, Number(row.bytes), 'Ask for fewer fields and includes. Nothing was written.');
    shown[row.ordinal] = shownOf(row);
  }
  return shown;
}

/** An oversized result stays in the database, where it cannot exhaust the memory that all tenants share. */
function readBackSql(
  sql: WriteSql<{ target: Target }>,
  model: Model,
  scope: Scope,
  selection: Selection,
  most: number,
): string {
  const row = newRow(sql, model);
  const from = `readable ${row.alias}`;
  return `WITH readable AS MATERIALIZED (
      SELECT * FROM (${targetSql(sql, scope)}) ${row.alias} WHERE ${visible(sql, row)}
    ),
    budget AS MATERIALIZED (SELECT ${withinRowLimit(sql, row, selection, from, most)} AS fits),
    built AS MATERIALIZED (
      SELECT ${row.alias}.${ORDINAL} AS ordinal, budget.fits, ${recordIdSql(sql, row)} AS id,
        CASE WHEN budget.fits THEN ${recordSql(sql, row, selection)}::text END AS record,
        ${tagStateSql(sql, row, selection)} AS state
      FROM ${from}, budget
    )
    SELECT ordinal, fits, id, state, bytes, CASE WHEN bytes <= ${RESPONSE_BYTES.max} THEN record END AS record
    FROM built, (SELECT sum(octet_length(record)) AS bytes FROM built) total`;
}

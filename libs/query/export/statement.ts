import { keyOf, type ScalarField } from '#schema';
import { outputSql } from '#values';
import type { Dataset } from '../dataset.ts';
import { hop } from '../expression/scope.ts';
import { CALLER_VIEW, readableValue } from '../policy/field-policy.ts';
import { filtersSql } from '../read/filter.ts';
import { orderBy, orderOf } from '../read/order.ts';
import { sourceSql } from '../read/source.ts';
import type { Filter } from '../request/filters.ts';
import type { SortKey } from '../request/sort.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { lateralObject } from '../sql/json.ts';
import { column } from '../sql/row.ts';

export interface ExportShape {
  readonly dataset: Dataset;
  readonly fields: readonly ScalarField[];
  readonly trash: boolean;
  readonly filters: readonly Filter[];
  readonly sort: readonly SortKey[];
  readonly limit: number | undefined;
  readonly offset: number | undefined;
}

/**
 * A row as JSON text. A `record` is the object that the API shows. `cells` is an array with the text of each value, or
 * null: a list or a Json field is its JSON, and no number has passed through a double.
 */
export type LineForm = 'record' | 'cells';

/** A longer line comes in pieces of base64 and then an empty one, so that a fetch of n pieces has a bounded size. */
const PIECE_BYTES = 8192;

/** The text of these is the API's already. */
const PLAIN = /^(text|character varying.*|smallint|integer|bigint|numeric.*|boolean|uuid)$/;

interface Rows {
  /** The value of each field, as far as the caller may read it. */
  readonly values: ReadonlyMap<ScalarField, string>;
  /** A query over the rows, in order. `lateral` is one more item for its FROM. */
  readonly select: (columns: string, lateral?: string) => string;
}

export function linesSql(sql: SqlBuilder, shape: ExportShape, form: LineForm): string {
  const { values, select } = rowsOf(sql, shape);
  const shown = [...values].map(([field, value]) => [field, outputSql(sql.schema, field, value)] as const);
  const record = lateralObject(shown.map(([{ name }, value]) => [name, value]));
  const cells = shown.map(([field, value]) => cellSql(field, value));
  const lines =
    form === 'record'
      ? select(`${record.json}::text AS line`, record.lateral)
      : select(`to_json(ARRAY[${cells.join(', ')}])::text AS line`);
  return `SELECT unnest(
      CASE WHEN octet_length(line) <= ${PIECE_BYTES} THEN ARRAY[line] ELSE ARRAY(
        SELECT encode(substring(bytes FROM start FOR ${PIECE_BYTES}), 'base64')
        FROM convert_to(line, 'UTF8') bytes, generate_series(1, length(bytes), ${PIECE_BYTES}) start ORDER BY start
      ) || ''::text END
    ) AS piece
    FROM (${lines}) lines`;
}

/** One row: how many lines there will be, and the digits that the values of each of `decimals` take. */
export function measuresSql(sql: SqlBuilder, shape: ExportShape, decimals: readonly ScalarField[]): string {
  const { values, select } = rowsOf(sql, shape, shape.limit !== undefined || shape.offset !== undefined);
  const digits = decimals.map(({ list }, at) => {
    const extreme = (aggregate: string, of: (value: string) => string): string =>
      `${aggregate}(${list ? `(SELECT ${aggregate}(${of('item')}) FROM unnest(d${at}) item)` : of(`d${at}`)})`;
    return `json_build_object(
      'whole', ${extreme('max', (value) => `length(trunc(abs(${value}))::text)`)},
      'needed', ${extreme('max', (value) => `min_scale(${value})`)},
      'least', ${extreme('min', (value) => `scale(${value})`)},
      'most', ${extreme('max', (value) => `scale(${value})`)})`;
  });
  return `SELECT count(*)::float8 AS rows, ARRAY[${digits.join(', ')}]::json[] AS digits
    FROM (${select(decimals.map((field, at) => `${values.get(field)} AS d${at}`).join(', '))}) lines`;
}

function rowsOf(sql: SqlBuilder, shape: ExportShape, isOrdered = true): Rows {
  const { model, relation } = shape.dataset;
  const { row, from, condition } = sourceSql(sql, { model: model.name, trash: shape.trash });
  const other = relation && hop(sql, CALLER_VIEW, row, relation);
  const where = sql.fence(condition, filtersSql(sql, row, shape.filters), ...(other ? [other.condition] : []));
  const order = [...orderOf(sql, row, shape.sort), ...(other ? orderOf(sql, other.row, []) : [])];
  const window = `LIMIT ${bounded(shape.limit) ?? 'ALL'} OFFSET ${bounded(shape.offset) ?? 0}`;
  const ends = other && [row, other.row].flatMap((end) => keyOf(end.model).map((key) => column(end, key)));
  return {
    values: new Map(shape.fields.map((field, at) => [field, ends?.[at] ?? readableValue(sql, row, field)])),
    select: (columns, lateral) =>
      `SELECT ${columns} FROM ${[from, other?.from, lateral].filter(Boolean).join(', ')}
        WHERE ${where} ${isOrdered ? `${orderBy(order)} ${window}` : ''}`,
  };
}

function bounded(count: number | undefined): number | undefined {
  return count && Math.min(count, Number.MAX_SAFE_INTEGER);
}

function cellSql({ list, type, sqlType }: ScalarField, value: string): string {
  if (list || type.kind === 'shape' || /^jsonb?$/.test(sqlType)) return `to_json(${value})::text`;
  return PLAIN.test(sqlType) || sqlType.startsWith('timestamp') ? `(${value})::text` : `to_json(${value}) #>> '{}'`;
}

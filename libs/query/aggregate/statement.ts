import { modelNamed, scalarNamed, type Expression, type ScalarField } from '#schema';
import { outputSql } from '#values';
import { condition } from '../expression/condition.ts';
import { joinKey, SCHEMA_VIEW } from '../expression/scope.ts';
import { readableValue } from '../policy/field-policy.ts';
import { filtersSql } from '../read/filter.ts';
import { fieldAt, orderBy, readableAt } from '../read/order.ts';
import { unlessTooLong } from '../read/read.ts';
import { sourceSql, type Source } from '../read/source.ts';
import type { Filter } from '../request/filters.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { jsonObject, type JsonMember } from '../sql/json.ts';
import { and } from '../sql/logic.ts';
import { column, type Row } from '../sql/row.ts';
import { comparableSql, orderedSql } from '../sql/types.ts';
import { COUNT, keyColumn, measureColumn, type GroupModel } from './group-model.ts';
import { bucketSql, type Grouping } from './grouping.ts';
import { measureSql } from './measures.ts';

export interface AggregateShape {
  readonly source: Source;
  readonly filters: readonly Filter[];
  readonly grouping: Grouping;
  readonly having: readonly Expression[];
  readonly sort: readonly { readonly column: string; readonly descending: boolean }[];
  readonly limit: number;
  readonly count: boolean;
  /** The slot of the number of groups to skip. */
  readonly skip: number;
}

export function aggregateSql(sql: SqlBuilder, shape: AggregateShape, groups: GroupModel): string {
  const { limit } = shape;
  const item: Row = { model: groups.item, alias: sql.alias() };
  const { alias } = item;
  return `WITH groups AS (
      SELECT * FROM (${groupedSql(sql, shape)}) ${alias} WHERE ${havingSql(sql, item, groups, shape.having)}
    )
    SELECT ${unlessTooLong('json')} AS json, more${shape.count ? ', (SELECT count(*) FROM groups) AS total' : ''}
    FROM (
      SELECT coalesce(array_to_string((array_agg(${itemSql(sql, item, groups)}::text))[:${limit}], ','), '') AS json,
        count(*) > ${limit} AS more
      FROM (
        SELECT * FROM groups ${alias} ${groupOrder(sql, item, groups, shape.sort)}
        LIMIT ${limit + 1} OFFSET ${sql.slot('bigint', shape.skip)}
      ) ${alias}
    ) result
    WHERE ${sql.fence()}`;
}

function groupedSql(sql: SqlBuilder, { source, filters, grouping }: AggregateShape): string {
  const { row, from, condition: inSource } = sourceSql(sql, source);
  const keys = grouping.keys.map((key, index) => {
    const [field, value] = [fieldAt(sql, row, key), readableAt(sql, row, key)];
    return `${key.bucket ? bucketSql(field, key.bucket, value) : comparableSql(field, value, false)} AS ${keyColumn(index)}`;
  });
  const measures = grouping.measures.map(({ measure, field: name }, index) => {
    const field = scalarNamed(row.model, name);
    return `${measureSql(sql.schema, measure, field, readableValue(sql, row, field))} AS ${measureColumn(index)}`;
  });
  return `SELECT ${[...keys, ...measures, `count(*) AS ${COUNT.column}`].join(', ')}
    FROM ${from}
    WHERE ${and(inSource, filtersSql(sql, row, filters))}
    GROUP BY ${keys.length > 0 ? keys.map((_, index) => index + 1).join(', ') : '()'}`;
}

function havingSql(sql: SqlBuilder, item: Row, groups: GroupModel, having: readonly Expression[]): string {
  // The parts of an item are not other rows but more columns of the same one.
  const joined = new Map(
    [...groups.parts.keys()].map((part) => [
      joinKey(item, part),
      { model: modelNamed(groups.schema, part), alias: item.alias },
    ]),
  );
  return and(
    ...having.map((expression) => condition({ sql, view: SCHEMA_VIEW, local: item, root: item, joined }, expression)),
  );
}

/** The group's keys break ties. */
function groupOrder(sql: SqlBuilder, item: Row, { parts }: GroupModel, sort: AggregateShape['sort']): string {
  const keys = parts.get('group') ?? [];
  if (keys.length === 0) return '';
  const fields = [COUNT, ...[...parts.values()].flat()];
  const terms = [...sort, ...keys.map((key) => ({ column: key.column, descending: false }))];
  return orderBy(
    terms.map(({ column: name, descending }) => {
      const field = fields.find((candidate) => candidate.column === name) ?? COUNT;
      return { sql: orderedSql(sql.schema, field, column(item, field)), descending };
    }),
  );
}

function itemSql(sql: SqlBuilder, item: Row, { parts }: GroupModel): string {
  const member = (field: ScalarField): JsonMember => [field.name, outputSql(sql.schema, field, column(item, field))];
  const objects = [...parts].map(([part, fields]): JsonMember => [part, jsonObject(fields.map(member))]);
  return jsonObject(objects.toSpliced(1, 0, member(COUNT)));
}

import { relationNamed, scalarNamed, scalarsOf } from '#schema';
import { outputSql } from '#values';
import { hop } from '../expression/scope.ts';
import { CALLER_VIEW, fieldPolicy, isExposed } from '../policy/field-policy.ts';
import { WHOLE_RECORD, type Include, type Selection } from '../request/selection.ts';
import { counted } from '../sql/budget.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { jsonObject, nestedObjects, type JsonMember } from '../sql/json.ts';
import { and, TRUE } from '../sql/logic.ts';
import { column, type Row } from '../sql/row.ts';
import { filtersSql } from './filter.ts';
import { orderBy, orderOf } from './order.ts';

/** The row as the API shows it to the caller, as `json`. Whether the caller may read the row itself is not asked. */
export function recordSql(sql: SqlBuilder, row: Row, selection: Selection = WHOLE_RECORD): string {
  return jsonObject(recordMembers(sql, row, selection));
}

export function recordMembers(sql: SqlBuilder, row: Row, selection: Selection): JsonMember[] {
  const fields = selection.fields?.map((name) => scalarNamed(row.model, name)) ?? scalarsOf(row.model);
  const own = fields
    .filter((field) => isExposed(sql, field))
    .map((field): JsonMember => {
      const readable = fieldPolicy(sql, 'read', row, field);
      const output = counted(sql, outputSql(sql.schema, field, column(row, field)));
      return [field.name, readable === TRUE ? output : `CASE WHEN ${readable} THEN ${output} END`];
    });
  const included = selection.includes.map((include): JsonMember => [include.relation, includeSql(sql, row, include)]);
  return [...own, ...included];
}

/** The rows that an include shows for one parent, as a query from its FROM onwards. */
export function includedRows(sql: SqlBuilder, parent: Row, include: Include): { row: Row; query: string } {
  const relation = relationNamed(parent.model, include.relation);
  const { row, from, condition } = hop(sql, CALLER_VIEW, parent, relation);
  const query = `FROM ${from} WHERE ${and(condition, filtersSql(sql, row, include.filters))}`;
  return {
    row,
    query: relation.list ? `${query} ${orderBy(orderOf(sql, row, include.sort))} LIMIT ${include.limit}` : query,
  };
}

function includeSql(sql: SqlBuilder, parent: Row, include: Include): string {
  const { row, query } = includedRows(sql, parent, include);
  const members = recordMembers(sql, row, include.selection);
  if (!relationNamed(parent.model, include.relation).list) return `(${nestedObjects(members, query)})`;
  // The inner query keeps PostgreSQL from building JSON for rows that the limit then drops.
  return `ARRAY(${nestedObjects(members, `FROM (SELECT ${row.alias}.* ${query}) ${row.alias}`)})`;
}

import { modelNamed, relationNamed, scalarNamed, type ScalarField } from '#schema';
import { condition } from '../expression/condition.ts';
import { asText, fieldOperand } from '../expression/operand.ts';
import { hop } from '../expression/scope.ts';
import { CALLER_VIEW, readableValue } from '../policy/field-policy.ts';
import type { FieldFilter, Filter } from '../request/filters.ts';
import { counted } from '../sql/budget.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and, exists, not, TRUE } from '../sql/logic.ts';
import type { Row } from '../sql/row.ts';
import { comparableSql, elementType, orderedSql } from '../sql/types.ts';
import { OPERATORS, takesList, type Operator } from './operators.ts';
import { searchSql } from './search.ts';

/** A request's filters. At every hop they see only the rows and fields that the caller may read. */
export function filtersSql(sql: SqlBuilder, row: Row, filters: readonly Filter[]): string {
  return and(
    ...filters.map((filter) => {
      if (filter.kind === 'field') return along(sql, row, filter.relations, filter);
      if (filter.kind === 'search') return searchSql(sql, row, filter);
      return condition({ sql, view: CALLER_VIEW, local: row, root: row }, filter.expression);
    }),
  );
}

/**
 * A to-many relation asks for some related row that passes. Past the last of them the path has one value, null when
 * it reaches no row, and that is where a negation belongs.
 */
function along(sql: SqlBuilder, row: Row, relations: readonly string[], filter: FieldFilter): string {
  if (filter.negated && !leadsToMany(sql, row, relations))
    return not(along(sql, row, relations, { ...filter, negated: false }));
  const [first, ...rest] = relations;
  if (first !== undefined) return related(sql, row, first, (next) => along(sql, next, rest, filter));
  if (row.model.fields.get(filter.field)?.kind === 'relation') return related(sql, row, filter.field, () => TRUE);
  return counted(sql, test(sql, row, scalarNamed(row.model, filter.field), filter));
}

function related(sql: SqlBuilder, row: Row, relation: string, holds: (next: Row) => string): string {
  const next = hop(sql, CALLER_VIEW, row, relationNamed(row.model, relation));
  return exists(next.from, and(next.condition, holds(next.row)));
}

function leadsToMany({ schema }: SqlBuilder, row: Row, relations: readonly string[]): boolean {
  let { model } = row;
  return relations.some((name) => {
    const relation = relationNamed(model, name);
    model = modelNamed(schema, relation.target);
    return relation.list;
  });
}

function test(sql: SqlBuilder, row: Row, field: ScalarField, { operator: name, slot }: FieldFilter): string {
  const operator: Operator = OPERATORS[name];
  const value = readableValue(sql, row, field);
  if (slot === undefined) return operator.sql(value, '');
  if (operator.pattern) return operator.sql(asText(fieldOperand(field, value)), sql.slot('text', slot));

  const list = takesList(operator, field);
  const parameter = sql.slot(elementType(field) + (list ? '[]' : ''), slot);
  if (operator.on === 'ordered')
    return operator.sql(orderedSql(sql.schema, field, value), orderedSql(sql.schema, field, parameter));
  return operator.sql(comparableSql(field, value, field.list), comparableSql(field, parameter, list));
}

import { Problem } from '#problem';
import { childrenOf, type Expression, type Model, type Schema } from '#schema';
import type { Statement } from '#sql';
import { conditionSql } from '../expression/condition.ts';
import { ANONYMOUS } from '../principal.ts';
import { parseWhere } from '../request/where.ts';
import { newRow } from '../sql/row.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { POSITION, snapshotRows, type EventRange, type RangeBindings } from './snapshot.ts';

/**
 * Reads a condition on events. It may use only the record's own fields: it is judged some time after the write, and
 * anything else may have changed by then.
 */
export function checkEventCondition(schema: Schema, model: Model, text: string, values: unknown[] = []): Expression {
  const expression = parseWhere(schema, model, 'where', text, values);
  if (isOwn(expression)) return expression;
  throw new Problem('invalid_parameter', "A condition on events can use only the record's own fields.");
}

/** Selects the `position` of each event of the model in the range that meets the condition. It reads no model's table. */
export function planMatches(
  schema: Schema,
  model: Model,
  text: string,
  namespace: string,
  range: EventRange,
): Statement {
  const values: unknown[] = [];
  const expression = checkEventCondition(schema, model, text, values);
  const compiled = compileCached<RangeBindings>(schema, ANONYMOUS, `matches ${model.name} ${text}`, (sql) => {
    const row = newRow(sql, model);
    return `WITH events AS MATERIALIZED (${snapshotRows(sql, model)})
      SELECT ${POSITION}::float8 AS position FROM events ${row.alias} WHERE ${conditionSql(sql, expression, row)}`;
  });
  return compiled.bind(namespace, { principal: ANONYMOUS, values, range });
}

function isOwn(node: Expression): boolean {
  switch (node.kind) {
    case 'field':
      return node.path.relations.length === 0;
    case 'literal':
    case 'list':
    case 'isNull':
    case 'not':
    case 'and':
    case 'or':
    case 'compare':
    case 'arithmetic':
    case 'in':
    case 'call':
      return childrenOf(node).every(isOwn);
    default:
      return false;
  }
}

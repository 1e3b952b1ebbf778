import { childrenOf, modelNamed, relationNamed, scalarNamed, type Expression, type Rule } from '#schema';
import { outputSql } from '#values';
import { condition } from '../expression/condition.ts';
import { standard } from '../expression/operand.ts';
import { hop, resolve, valueThrough, type Scope } from '../expression/scope.ts';
import { modelThrough, operandOf } from '../expression/value.ts';
import { and } from '../sql/logic.ts';
import { fromItem, newRow } from '../sql/row.ts';
import type { ExplainedRule, Part } from './explanation.ts';
import { all, type Probes, type Reading } from './probes.ts';

const REDACTED = '[redacted]';

export function probeRule(probes: Probes, scope: Scope, rule: Rule): Reading<ExplainedRule> {
  const { effect, line, text, expression } = rule;

  function probePart(part: Expression): Reading<Part> {
    const value = isSecret(scope, part) ? undefined : probes.value(valueSql(scope, part));
    const counted = matchesSql(scope, part);
    const matches = counted === undefined ? undefined : probes.value(counted);
    const parts = all(partsOf(part).map(probePart));
    return (results) => ({
      text: text.slice(part.span.start, part.span.end),
      value: value ? value(results) : REDACTED,
      ...(matches && { matches: matches(results) }),
      parts: parts(results),
    });
  }

  const held = probes.holds(condition(scope, expression));
  const parts = all((isOverRows(expression) ? [expression] : partsOf(expression)).map(probePart));
  return (results) => ({ effect, line, text, held: held(results), parts: parts(results) });
}

function isOverRows({ kind }: Expression): boolean {
  return kind === 'quantifier' || kind === 'exists';
}

/** The parts that were written and that have one value. A quantifier's condition has one for each row. */
function partsOf(expression: Expression): Expression[] {
  if (isOverRows(expression)) return [];
  return childrenOf(expression).flatMap((child) => {
    if (child.kind === 'literal') return [];
    // The checker makes two nodes of `a != b`.
    const isSameText = child.span.start === expression.span.start && child.span.end === expression.span.end;
    return isSameText || child.kind === 'list' ? partsOf(child) : child;
  });
}

function valueSql(scope: Scope, expression: Expression): string {
  const operand = operandOf(scope, expression, condition);
  const { type } = expression;
  if (type.kind === 'null') return 'NULL::text';
  // Numbers stay as they are: arithmetic is unbounded, and a cast to the type of its operands could overflow.
  const isPlain = type.kind === 'scalar' && type.scalar !== 'DateTime' && type.scalar !== 'Bytes';
  return isPlain ? operand.sql : outputSql(scope.sql.schema, { type, list: type.list }, standard(operand, type).sql);
}

function matchesSql(scope: Scope, expression: Expression): string | undefined {
  const { sql, view } = scope;
  if (expression.kind === 'exists') {
    const local = newRow(sql, modelNamed(sql.schema, expression.model));
    const holds = and(view.row(sql, local), condition({ ...scope, local }, expression.condition));
    return `(SELECT count(*) FROM ${fromItem(sql, local)} WHERE ${holds})`;
  }
  if (expression.kind !== 'quantifier') return undefined;
  const { row, relations } = resolve(scope, expression.path);
  const count = valueThrough(sql, view, row, relations, (end) => {
    const related = hop(sql, view, end, relationNamed(end.model, expression.relation));
    const holds = and(related.condition, condition({ ...scope, local: related.row }, expression.condition));
    return `(SELECT count(*) FROM ${related.from} WHERE ${holds})`;
  });
  return `coalesce(${count}, 0)`;
}

/** Explanations end up in CI logs and tickets, so they keep back what the audit log does. */
function isSecret(scope: Scope, expression: Expression): boolean {
  const { kind, type } = expression;
  if (kind !== 'field') {
    const isCondition = type.kind === 'scalar' && type.scalar === 'Boolean';
    return !isCondition && childrenOf(expression).some((child) => isSecret(scope, child));
  }
  const model = modelThrough(scope.sql.schema, scope.root.model, expression.path.relations);
  const { sensitive, pii, writeOnly } = scalarNamed(model, expression.field);
  return sensitive || pii || writeOnly;
}

import { modelNamed, relationNamed, type Expression, type Model, type Schema } from '#schema';
import { ANONYMOUS, hasPermission, type Principal } from '../principal.ts';
import { counted } from '../sql/budget.ts';
import { compile, type SqlBuilder } from '../sql/builder.ts';
import { and, exists, FALSE, not, or, TRUE } from '../sql/logic.ts';
import { fromItem, newRow, type Row } from '../sql/row.ts';
import { claimValue, grantedScopes } from './claims.ts';
import { compareSql, memberSql, textTestSql } from './comparison.ts';
import { literalText } from './literal.ts';
import { neededHop, type Step } from './needed-hop.ts';
import { sqlTypeOf, standard, type Operand } from './operand.ts';
import { hop, joinKey, resolve, SCHEMA_VIEW, type Scope } from './scope.ts';
import { operandOf } from './value.ts';

/** One of the schema's own conditions about `row`. It sees every live row, whoever the caller is. */
export function conditionSql(sql: SqlBuilder, expression: Expression, row: Row, before?: Row): string {
  return condition({ sql, view: SCHEMA_VIEW, local: row, root: row, before }, expression);
}

/** An expression over a row's own fields, for a check or a backfill. A condition gives true or false, never null. */
export function rowExpressionSql(schema: Schema, model: Model, expression: Expression): string {
  const row = { model, alias: '' };
  const statement = compile(schema, ANONYMOUS, (sql) => {
    const value = operandOf({ sql, view: SCHEMA_VIEW, local: row, root: row }, expression, condition);
    return sqlTypeOf(expression.type).startsWith('timestamp') ? standard(value, expression.type).sql : value.sql;
  });
  return statement.bind('', { principal: ANONYMOUS, values: [] }).text;
}

export function condition(scope: Scope, expression: Expression): string {
  const needed = neededHop(scope, expression);
  if (needed) return within(scope, needed, (inner) => condition(inner, expression));
  const { sql } = scope;

  switch (expression.kind) {
    case 'and':
      return and(...expression.operands.map((operand) => condition(scope, operand)));
    case 'or':
      return anyOf(scope, expression.operands);
    case 'not':
      return not(condition(scope, expression.operand));
    case 'quantifier':
      return quantified(scope, expression);
    case 'exists': {
      const local = newRow(sql, modelNamed(sql.schema, expression.model));
      const holds = condition({ ...scope, local }, expression.condition);
      return exists(fromItem(sql, local), and(scope.view.row(sql, local), holds));
    }
    default:
      return counted(sql, test(scope, expression));
  }
}

/** A condition that joins no others. */
function test(scope: Scope, expression: Expression): string {
  const { sql } = scope;
  const value = (operand: Expression): Operand => operandOf(scope, operand, condition);

  switch (expression.kind) {
    case 'reaches':
      // Every step of its path was a needed hop, and has been taken.
      return TRUE;
    case 'isNull':
      return `(${value(expression.operand).sql}) IS NULL`;
    case 'compare': {
      const { operator, left, right } = expression;
      const settled = operator === '==' ? (claimIs(sql, left, right) ?? claimIs(sql, right, left)) : undefined;
      return settled ?? compareSql(sql.schema, left.type, operator, value(left), value(right));
    }
    case 'in':
      if (expression.list.kind === 'list' && expression.list.items.length === 0) return FALSE;
      return memberSql(value(expression.item), value(expression.list));
    case 'signedIn':
      return decided(sql, isSignedIn);
    case 'hasRole':
      return decided(sql, (principal) => principal.kind === 'user' && principal.roles.has(expression.role));
    case 'hasPerm':
      return decided(sql, (principal) => principal.kind === 'user' && hasPermission(principal, expression.permission));
    case 'hasGrant':
      return and(decided(sql, isSignedIn), memberSql(value(expression.scope), grantedScopes(sql, expression)));
    case 'claim':
      return claimEquals(sql, expression.name, 'true');
    case 'call': {
      const { name, args } = expression;
      const isTest = name === 'contains' || name === 'startsWith' || name === 'endsWith';
      return isTest && args[0] && args[1] ? textTestSql(name, value(args[0]), value(args[1])) : value(expression).sql;
    }
    default:
      return value(expression).sql;
  }
}

/** Alternatives that go through the same relation share one look at it, which PostgreSQL can then plan as a join. */
export function anyOf(scope: Scope, alternatives: readonly Expression[]): string {
  const direct: string[] = [];
  const shared = new Map<string, { step: Step; members: Expression[] }>();
  for (const alternative of alternatives) {
    const step = neededHop(scope, alternative);
    if (!step) {
      direct.push(condition(scope, alternative));
      continue;
    }
    const key = joinKey(step.row, step.relation);
    const group = shared.get(key) ?? { step, members: [] };
    group.members.push(alternative);
    shared.set(key, group);
  }
  const related = [...shared.values()].map(({ step, members }) =>
    within(scope, step, (inner) => anyOf(inner, members)),
  );
  return or(...direct, ...related);
}

function within(scope: Scope, step: Step, write: (inner: Scope) => string): string {
  const related = hop(scope.sql, scope.view, step.row, relationNamed(step.row.model, step.relation));
  const joined = new Map(scope.joined).set(joinKey(step.row, step.relation), related.row);
  return exists(related.from, and(related.condition, write({ ...scope, joined })));
}

function quantified(scope: Scope, expression: Expression & { kind: 'quantifier' }): string {
  const { quantifier, path, relation } = expression;
  // A path that reaches no row leads to no related rows, so `every` and `none` hold.
  if (quantifier !== 'some') {
    const { type, span, condition: operand } = expression;
    const counterexample: Expression = quantifier === 'none' ? operand : { kind: 'not', operand, type, span };
    return not(condition(scope, { ...expression, quantifier: 'some', condition: counterexample }));
  }
  const { row } = resolve(scope, path);
  const related = hop(scope.sql, scope.view, row, relationNamed(row.model, relation));
  const holds = condition({ ...scope, local: related.row }, expression.condition);
  return exists(related.from, and(related.condition, holds));
}

/** `auth().plan == "pro"` is as good as a role. */
function claimIs(sql: SqlBuilder, claim: Expression, literal: Expression): string | undefined {
  if (claim.kind !== 'claim' || literal.kind !== 'literal' || literal.value === null) return undefined;
  const sqlType = sqlTypeOf(claim.type);
  if (sqlType !== 'text' && sqlType !== 'boolean') return undefined;
  return claimEquals(sql, claim.name, literalText(sql.schema, literal.type, literal.value));
}

function claimEquals(sql: SqlBuilder, name: string, text: string): string {
  const { schema } = sql;
  return decided(sql, (principal) => claimValue(schema, principal, name) === text);
}

function decided(sql: SqlBuilder, fact: (principal: Principal) => boolean): string {
  return sql.decide(fact) ? TRUE : FALSE;
}

function isSignedIn({ kind }: Principal): boolean {
  return kind !== 'anonymous';
}

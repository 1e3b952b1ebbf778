import type { Action, Expression, Rule } from '#schema';
import { anyOf } from '../expression/condition.ts';
import { SCHEMA_VIEW } from '../expression/scope.ts';
import type { Principal } from '../principal.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and, not, TRUE } from '../sql/logic.ts';
import type { Row } from '../sql/row.ts';

export interface RuleSet {
  /** Undefined when no rule has to allow the action. */
  readonly allow: readonly Expression[] | undefined;
  readonly deny: readonly Expression[];
}

export function isService({ kind }: Principal): boolean {
  return kind === 'service';
}

export function expressionsOf(rules: readonly Rule[], effect: Rule['effect'], action: Action): Expression[] {
  return rules.filter((rule) => rule.effect === effect && rule.actions.includes(action)).map((rule) => rule.expression);
}

/** Rules that narrow what is allowed elsewhere: allow rules count only when there are some. */
export function narrowingRules(rules: readonly Rule[], action: Action): RuleSet {
  const allow = expressionsOf(rules, 'allow', action);
  return { allow: allow.length > 0 ? allow : undefined, deny: expressionsOf(rules, 'deny', action) };
}

export function rulesSql(sql: SqlBuilder, { allow, deny }: RuleSet, row: Row, before?: Row): string {
  const scope = { sql, view: SCHEMA_VIEW, local: row, root: row, before };
  return and(allow ? anyOf(scope, allow) : TRUE, not(anyOf(scope, deny)));
}

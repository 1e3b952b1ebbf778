import type { Action, Model } from '#schema';
import { isOutOfScope } from '../principal.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and, FALSE, not, TRUE } from '../sql/logic.ts';
import { isLive, type Row } from '../sql/row.ts';
import { expressionsOf, isService, narrowingRules, rulesSql, type RuleSet } from './rules.ts';

/** Holds when the principal may do `action` to the row, deleted or not. `before` is the row before an update. */
export function rowPolicy(sql: SqlBuilder, action: Action, row: Row, before?: Row): string {
  if (sql.decide(isService)) return TRUE;
  const permission = `${row.model.permission}.${action === 'post-update' ? 'update' : action}`;
  const outOfScope = sql.decide((principal) => isOutOfScope(principal, permission));
  return outOfScope ? FALSE : rulesSql(sql, rulesFor(row.model, action), row, before);
}

export function visible(sql: SqlBuilder, row: Row): string {
  return and(isLive(row), rowPolicy(sql, 'read', row));
}

/** A restore undoes a delete, so it is for those who may read the row and could have deleted it. */
export function restorable(sql: SqlBuilder, row: Row): string {
  return and(not(isLive(row)), rowPolicy(sql, 'read', row), rowPolicy(sql, 'delete', row));
}

function rulesFor(model: Model, action: Action): RuleSet {
  const { rules } = model;
  if (action !== 'post-update') {
    return { allow: expressionsOf(rules, 'allow', action), deny: expressionsOf(rules, 'deny', action) };
  }
  return rules.some((rule) => rule.actions.includes(action))
    ? narrowingRules(rules, action)
    : rulesFor(model, 'update');
}

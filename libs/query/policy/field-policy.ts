import type { Action, ScalarField } from '#schema';
import { valueInView, type View } from '../expression/scope.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { FALSE, TRUE } from '../sql/logic.ts';
import type { Row } from '../sql/row.ts';
import { visible } from './row-policy.ts';
import { isService, narrowingRules, rulesSql } from './rules.ts';

/** All that a request reads, filters, sorts or groups by is seen through this. */
export const CALLER_VIEW: View = { row: visible, field: (sql, row, field) => fieldPolicy(sql, 'read', row, field) };

/** Holds when the field's own rules let the principal do `action` to it. The row's policy is a separate matter. */
export function fieldPolicy(sql: SqlBuilder, action: Action, row: Row, field: ScalarField, before?: Row): string {
  if (action === 'read' && !isExposed(sql, field)) return FALSE;
  if (field.rules.length === 0 || sql.decide(isService)) return TRUE;
  return rulesSql(sql, narrowingRules(field.rules, action), row, before);
}

/** Whether the field is part of a record at all for this principal. */
export function isExposed(sql: SqlBuilder, field: ScalarField): boolean {
  return !field.writeOnly && (!field.serverOnly || sql.decide(isService));
}

export function readableValue(sql: SqlBuilder, row: Row, field: ScalarField): string {
  return valueInView(sql, CALLER_VIEW, row, field);
}

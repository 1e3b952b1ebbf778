import { keyOf, scalarsOf, type Action, type Rule, type ScalarField } from '#schema';
import { SCHEMA_VIEW, type Scope } from '../expression/scope.ts';
import { fieldPolicy } from '../policy/field-policy.ts';
import { rowPolicy } from '../policy/row-policy.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and, TRUE } from '../sql/logic.ts';
import type { Row } from '../sql/row.ts';
import { hasPostUpdateRules } from '../write/image.ts';
import { bare, columnsOf } from '../write/sql/columns.ts';
import { overlaid } from '../write/sql/overlay.ts';
import type { Question } from './explanation.ts';
import type { Subject } from './subject.ts';

export interface Check {
  readonly action: Action;
  readonly field?: ScalarField;
  readonly required: boolean;
  /** The condition that the runtime's own statement has for it. */
  readonly holds: string;
  readonly rules: readonly Rule[];
  readonly scope: Scope;
}

/** In the order in which the runtime answers for them. */
export function checksOf(sql: SqlBuilder, action: Question['action'], subject: Subject): Check[] {
  const { row, after } = subject;
  const scope = scopeOf(sql, row);
  const ofRow = (checked: Action): Check => ({
    action: checked,
    required: true,
    holds: rowPolicy(sql, checked, row),
    rules: rulesOn(row.model.rules, checked),
    scope,
  });
  const ofField = (field: ScalarField, holds: string): Check[] => {
    const rules = rulesOn(field.rules, action);
    return rules.length > 0 || holds !== TRUE
      ? [{ action, field, required: action !== 'read', holds, rules, scope }]
      : [];
  };
  const written = (): Check[] => [...subject.sent].flatMap(([field, holds]) => ofField(field, holds));

  if (action === 'create') return [ofRow('create'), ...written()];
  if (action === 'delete') return [ofRow('read'), ofRow('delete')];
  if (after) return [ofRow('read'), ofRow('update'), outcomeCheck(sql, after, row), ...written()];
  return [
    ofRow('read'),
    ...scalarsOf(row.model).flatMap((field) => ofField(field, fieldPolicy(sql, 'read', row, field))),
  ];
}

function outcomeCheck(sql: SqlBuilder, after: Row, before: Row): Check {
  const { model } = after;
  const [columns, key] = [columnsOf(bare(model)), columnsOf(bare(model), keyOf(model))];
  const table = `(SELECT ${columns} FROM ${sql.table(model.table)} WHERE (${key}) NOT IN (SELECT ${key} FROM subject)
    UNION ALL SELECT ${columns} FROM proposed)`;
  const outcome = overlaid(sql, new Map([[model.table, () => table]]));
  const isOwn = hasPostUpdateRules(model);
  // As in a real update, a row must not be its own permission, and so has to pass among the old rows too.
  const amongOld = isOwn ? TRUE : rowPolicy(sql, 'update', after);
  return {
    action: 'post-update',
    required: true,
    holds: and(rowPolicy(outcome, 'post-update', after, before), amongOld),
    rules: rulesOn(model.rules, isOwn ? 'post-update' : 'update'),
    scope: scopeOf(outcome, after, before),
  };
}

function scopeOf(sql: SqlBuilder, row: Row, before?: Row): Scope {
  return { sql, view: SCHEMA_VIEW, local: row, root: row, before };
}

function rulesOn(rules: readonly Rule[], action: Action): Rule[] {
  return rules.filter(({ actions }) => actions.includes(action));
}

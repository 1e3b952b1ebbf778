import { modelNamed, scalarNamed, type ScalarField } from '#schema';
import { conditionSql } from '../../expression/condition.ts';
import { linkSql } from '../../expression/link.ts';
import { hop, type View } from '../../expression/scope.ts';
import type { SqlBuilder } from '../../sql/builder.ts';
import { exists, FALSE, not, or, TRUE } from '../../sql/logic.ts';
import { column, fromItem, isLive, newRow, type Row } from '../../sql/row.ts';
import type { Fault } from '../failure/fault.ts';
import { REQUIRED } from '../failure/issues.ts';
import { referencesFrom, type Reference } from '../references.ts';
import { mustLeadBack } from '../rule-reads.ts';

/** A condition that a row must meet for anything to be written. */
export interface Guard {
  readonly holds: string;
  readonly fault: Fault;
}

export function policyGuard(action: string, holds: string): Guard {
  return { holds, fault: { kind: 'policy', action } };
}

export function fieldGuard(field: ScalarField, holds: string, message = 'Its rules do not allow this write.'): Guard {
  return { holds, fault: { kind: 'fieldPolicy', field: field.name, message } };
}

export function valueGuard(field: ScalarField, holds: string, code: string, message: string): Guard {
  return { holds, fault: { kind: 'value', field: field.name, code, message } };
}

export function requiredGuard(row: Row, field: ScalarField): Guard {
  return valueGuard(field, `${column(row, field)} IS NOT NULL`, 'required', REQUIRED);
}

/** The table enforces these too, but would name only the first check that fails, and not the row. */
export function checkGuards(sql: SqlBuilder, row: Row): Guard[] {
  return row.model.checks.map(({ expression, constraint }) => ({
    holds: conditionSql(sql, expression, row),
    fault: { kind: 'check', constraint },
  }));
}

/** The references that a foreign key cannot vouch for, because it takes a soft-deleted row for a live one. */
export function referencesToSoftDeleting(sql: SqlBuilder, row: Row): Reference[] {
  return referencesFrom(row.model).filter(({ relation }) => modelNamed(sql.schema, relation.target).softDelete);
}

/**
 * Holds unless the row refers to a deleted one. The lock is the one that a foreign key takes. A soft delete locks
 * FOR UPDATE, so of the two the later waits for the earlier and then sees what it did.
 */
export function refersToNoDeleted(sql: SqlBuilder, row: Row, { relation }: Reference): string {
  const parent = newRow(sql, modelNamed(sql.schema, relation.target));
  const link = linkSql(sql, row, relation, parent);
  return not(`(SELECT ${not(isLive(parent))} FROM ${fromItem(sql, parent)} WHERE ${link} FOR KEY SHARE)`);
}

/** A deleted row counts as there: another guard speaks of it. */
const EVERY_ROW: View = { row: () => TRUE, field: () => TRUE };

/** For a row that is created along with others of `models`. `earlier` sees only those that come before it. */
export function leadsBackGuards(earlier: SqlBuilder, row: Row, models: readonly string[]): Guard[] {
  const { schema } = earlier;
  return referencesFrom(row.model).flatMap((reference) => {
    const { relation, link } = reference;
    if (!models.includes(relation.target)) return [];
    if (!earlier.decide((principal) => mustLeadBack(schema, principal, reference))) return [];
    const fields = link.fields.map((name) => scalarNamed(row.model, name));
    const { from, condition } = hop(earlier, EVERY_ROW, row, relation);
    const isItself = relation.target === row.model.name ? linkSql(earlier, row, relation, row) : FALSE;
    const holds = or(...fields.map((field) => `${column(row, field)} IS NULL`), isItself, exists(from, condition));
    const message = `It refers to no ${relation.target} that exists or comes earlier. The rules read ${relation.name}, so that record must come first.`;
    return fields.map((field) => valueGuard(field, holds, 'reference_not_found', message));
  });
}

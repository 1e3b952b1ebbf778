import { modelNamed, scalarNamed, scalarsOf, type Model, type ReferentialAction, type Schema } from '#schema';
import { pairsOf, referencesTo, type Reference } from '../references.ts';
import { storedType } from '../sql/columns.ts';
import { joinEndsOf } from '../sql/join-table.ts';
import type { Match } from '../sql/target.ts';

/** Finds the rows that refer to those of some images. The values keep their own type, which may be the wider one. */
export function matchesOf(schema: Schema, { relation, link }: Reference): Match[] {
  const parent = modelNamed(schema, relation.target);
  return pairsOf(link).map(([field, from]) => ({ field, from, sqlType: storedType(scalarNamed(parent, from)) }));
}

export function changesRows(action: ReferentialAction): boolean {
  return action !== 'Restrict' && action !== 'NoAction';
}

/** Whether deleting a row for good reaches other rows. */
export function hasDependents(schema: Schema, model: Model): boolean {
  return (
    joinEndsOf(schema, model).length > 0 || referencesTo(schema, model).some(({ link }) => changesRows(link.onDelete))
  );
}

/**
 * Whether a cascade into the model has anything to audit, emit or keep up to date, there or further on. If not, it is
 * left to PostgreSQL, and has no limit.
 */
export function isWatched(schema: Schema, start: Model): boolean {
  const reached = new Set([start]);
  for (const model of reached) {
    if (model.audit || model.version || scalarsOf(model).some(({ updatedAt }) => updatedAt)) return true;
    if (model.emit || joinEndsOf(schema, model).length > 0) return true;
    for (const reference of referencesTo(schema, model)) reached.add(reference.model);
  }
  return false;
}

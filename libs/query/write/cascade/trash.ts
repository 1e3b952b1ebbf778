import { scalarNamed, type Model, type Schema } from '#schema';
import type { Image } from '../image.ts';
import { referencesTo, type Reference } from '../references.ts';
import type { Scope } from '../sql/target.ts';
import { removeRows } from '../steps/statements.ts';
import type { Unit } from '../unit.ts';
import { matchesOf } from './dependents.ts';

/**
 * A soft delete destroys nothing, so it cascades only into models that soft-delete too. All other references stay as
 * they are, and reach no record until it is restored.
 */
export function softDependents(schema: Schema, model: Model): Reference[] {
  return referencesTo(schema, model).filter(
    (reference) => reference.link.onDelete === 'Cascade' && reference.model.softDelete,
  );
}

/**
 * Passes a soft delete or a restore on from rows that have had it. A cascade gives all its rows one time of deletion,
 * so a restore brings back those, and not the ones that were deleted on their own.
 */
export async function passOn(
  unit: Unit,
  model: Model,
  images: readonly Image[],
  removal: 'trash' | 'restore',
): Promise<void> {
  const { schema } = unit.writer;
  const levels: [Model, readonly Image[]][] = [[model, images]];
  for (const [parent, rows] of levels) {
    const from = parent.softDelete ?? '';
    for (const reference of rows.length > 0 ? softDependents(schema, parent) : []) {
      const child = reference.model;
      const { name: field, sqlType } = scalarNamed(child, child.softDelete ?? '');
      const matches = matchesOf(schema, reference);
      const scope: Scope =
        removal === 'trash'
          ? { model: child.name, find: { kind: 'images', matches }, among: 'live' }
          : {
              model: child.name,
              find: { kind: 'images', matches: [...matches, { field, from, sqlType }] },
              among: 'deleted',
              withLiveOwners: true,
            };
      levels.push([child, await removeRows(unit, { scope, images: rows }, removal, rows[0]?.get(from))]);
    }
  }
}

import { Problem } from '#problem';
import type { Model } from '#schema';
import { notFound } from '../request/target.ts';
import { Consequences } from './cascade/consequences.ts';
import { hasDependents } from './cascade/dependents.ts';
import { passOn, softDependents } from './cascade/trash.ts';
import type { Target } from './sql/target.ts';
import { byKeys, lockRows } from './steps/lock.ts';
import { readBack, type Projection, type Shown } from './steps/show.ts';
import { removeRows } from './steps/statements.ts';
import { targetOf, type Matching, type One } from './subject.ts';
import type { Unit, Write, Writer } from './unit.ts';

/**
 * Deletes one record, or those that match and that the caller may delete, and counts them. With `purge` a model that
 * soft-deletes loses them for good, whether they are deleted already or not.
 */
export function planDelete({ schema, principal }: Writer, subject: One | Matching, purge = false): Write<number> {
  const { model } = subject;
  if (purge && principal.kind !== 'service') throw new Problem('forbidden', 'Only a service key may purge records.');
  const isSoft = model.softDelete !== undefined && !purge;
  const target = targetOf(subject, 'delete', purge ? 'all' : 'live');
  const cascades = isSoft ? softDependents(schema, model).length > 0 : hasDependents(schema, model);
  const removal = isSoft ? 'trash' : 'delete';

  async function run(unit: Unit): Promise<number> {
    const count = cascades
      ? await cascade(unit, model, target, removal)
      : (await removeRows(unit, target, removal)).length;
    if (count === 0 && 'id' in subject) throw notFound(model);
    return count;
  }
  return { isOneStatement: !cascades && 'id' in subject, run };
}

/** The policy is asked again once the rows are locked, and so sees any dependents that were added during the wait. */
async function cascade(unit: Unit, model: Model, target: Target, removal: 'trash' | 'delete'): Promise<number> {
  const images = (await lockRows(unit, target, 'UPDATE')).map(({ image }) => image);
  if (images.length === 0) return 0;
  const locked = byKeys(model, images, target.scope);
  if (removal === 'trash') {
    await passOn(unit, model, await removeRows(unit, locked, removal), removal);
  } else {
    const consequences = await Consequences.of(
      unit,
      model,
      images.map((before) => ({ before, after: undefined })),
    );
    await consequences.auditDeletions();
    await removeRows(unit, locked, removal);
    await consequences.auditChanges();
  }
  return images.length;
}

/** Undoes a soft delete, and its cascade. */
export function planRestore(one: One, projection?: Projection): Write<Shown> {
  const { model } = one;
  if (model.softDelete === undefined) {
    throw new Problem('not_found', `${model.name} has no @@soft_delete, so its deleted records are not kept.`);
  }

  async function run(unit: Unit): Promise<Shown> {
    const restored = await removeRows(unit, targetOf(one, 'restore', 'deleted'), 'restore');
    if (restored.length === 0) throw new Problem('not_found', `There is no such deleted ${model.name}.`);
    await passOn(unit, model, restored, 'restore');

    // Asked last, because in a cycle the cascade itself brings the owner back.
    const { scope, images } = byKeys(model, restored, { among: 'live' });
    const owned = await lockRows(unit, { scope: { ...scope, withLiveOwners: true }, images }, 'KEY SHARE');
    if (owned.length === 0) {
      throw new Problem(
        'invalid_state',
        `The ${model.name} belongs to a record that is deleted. Restore that one first.`,
      );
    }
    return (await readBack(unit, model, restored, projection))[0];
  }
  return { isOneStatement: false, run };
}

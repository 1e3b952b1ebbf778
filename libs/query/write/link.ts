import { Problem } from '#problem';
import { scalarNamed, type Model, type RelationField } from '#schema';
import { notFound } from '../request/target.ts';
import { issueAt, refusal, WHOLE_BODY } from './failure/issues.ts';
import type { Image } from './image.ts';
import { objectionTo } from './input/members.ts';
import { changePair } from './pair.ts';
import { pairsOf } from './references.ts';
import { lockNamed, type Named } from './steps/lock.ts';
import { targetOf } from './subject.ts';
import type { Unit, Write, Writer } from './unit.ts';
import { changeRows } from './update.ts';

export type Linking = 'link' | 'unlink';

/**
 * Relates two records, or parts them. Where a foreign key holds the relation, that is an update of the record that has
 * the key, and is judged and audited as one.
 */
export function planLink(linking: Linking, record: Named, relation: RelationField, related: Named): Write<void> {
  const { link } = relation;
  const notLinked = (): Problem =>
    new Problem(
      'not_found',
      `The ${related.model.name} is not among the ${relation.name} of this ${record.model.name}.`,
    );

  async function run(unit: Unit): Promise<void> {
    if (link.kind === 'join') {
      const isChanged = await changePair(unit, linking, record, relation, related);
      if (!isChanged && linking === 'unlink') throw notLinked();
      return;
    }
    const [holder, referenced] = link.kind === 'owner' ? [record, related] : [related, record];
    const pairs = pairsOf(link).map(([own, other]) =>
      link.kind === 'owner' ? ([own, other] as const) : ([other, own] as const),
    );
    const foreignKey = referencedValues(referenced.model, (await lockNamed(unit, referenced, 'read')).seen, pairs);
    if (linking === 'link') return pointAt(unit, holder, foreignKey);

    const { seen } = await lockNamed(unit, holder, 'update');
    if ([...foreignKey].some(([name, value]) => seen.get(name) !== value)) throw notLinked();
    return pointAt(unit, holder, cleared(holder.model, [...foreignKey.keys()]));
  }
  return { isOneStatement: false, run };
}

/** The foreign key that refers to a record. `pairs` holds each of its fields with the field that it refers to. */
export function referencedValues(model: Model, record: Image, pairs: readonly (readonly [string, string])[]): Image {
  return new Map(
    pairs.map(([own, referenced]) => {
      const value = record.get(referenced);
      if (typeof value === 'string') return [own, value];
      throw new Problem(
        'invalid_state',
        `The ${model.name} has no ${referenced} for another record to refer to it by.`,
      );
    }),
  );
}

export async function pointAt(unit: Unit, holder: Named, foreignKey: Image): Promise<void> {
  const { model } = holder;
  checkWritable(unit.writer, model, [...foreignKey.keys()]);
  const changed = await changeRows(unit, targetOf(holder, 'update'), {
    assignments: [...foreignKey.keys()].map((field) => ({ field, mode: 'set' })),
    sent: [{ model, place: WHOLE_BODY, values: foreignKey }],
  });
  if (changed.length === 0) throw notFound(model);
}

/** A route that sets a foreign key is no way around its `@readonly` or `@server_only`. */
export function checkWritable({ principal }: Writer, model: Model, fields: readonly string[]): void {
  const issues = fields.flatMap((name) => {
    const objection = objectionTo(model, scalarNamed(model, name), principal, 'update');
    return objection ? issueAt(WHOLE_BODY, name, objection.code, objection.message) : [];
  });
  if (issues.length > 0) throw refusal('validation_failed', issues);
}

/** One null is enough to refer to nothing, so the required parts of a composite key stay. */
function cleared(model: Model, fields: readonly string[]): Image {
  const optional = fields.filter((name) => scalarNamed(model, name).optional);
  if (optional.length > 0) return new Map(optional.map((name) => [name, null]));
  const message = `A value is required. Link the ${model.name} to another record, or delete it.`;
  throw refusal(
    'validation_failed',
    fields.map((name) => issueAt(WHOLE_BODY, name, 'required', message)),
  );
}

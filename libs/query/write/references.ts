import { relationsOf, type ForeignKey, type Link, type Model, type RelationField, type Schema } from '#schema';

/** A foreign key, with the model that holds it. */
export interface Reference {
  readonly model: Model;
  readonly relation: RelationField;
  readonly link: ForeignKey;
}

const incoming = new WeakMap<Schema, ReadonlyMap<string, readonly Reference[]>>();

export function referencesFrom(model: Model): Reference[] {
  return relationsOf(model).flatMap((relation) =>
    relation.link.kind === 'owner' ? [{ model, relation, link: relation.link }] : [],
  );
}

export function referencesTo(schema: Schema, model: Model): readonly Reference[] {
  let byTarget = incoming.get(schema);
  if (!byTarget) {
    const found = new Map<string, Reference[]>([...schema.models.keys()].map((name) => [name, []]));
    for (const reference of [...schema.models.values()].flatMap(referencesFrom)) {
      found.get(reference.relation.target)?.push(reference);
    }
    incoming.set(schema, (byTarget = found));
  }
  return byTarget.get(model.name) ?? [];
}

export function isReferenced(schema: Schema, model: Model, field: string): boolean {
  return referencesTo(schema, model).some(({ link }) => link.targetFields.includes(field));
}

/** Each field of a link with the field of the other model that it equals. */
export function pairsOf(link: Exclude<Link, { kind: 'join' }>): (readonly [own: string, other: string])[] {
  return link.fields.map((name, index) => [name, link.targetFields[index] ?? '']);
}

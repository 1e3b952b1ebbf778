import { relationsOf, type JoinTable, type Model, type RelationField, type Schema } from '#schema';

/** A many-to-many relation as one of its two models sees it. */
export interface JoinEnd {
  readonly join: JoinTable;
  readonly own: 'a' | 'b';
  readonly other: 'a' | 'b';
}

export const ENDS = ['a', 'b'] as const;

export function joinEndOf(schema: Schema, { link, name }: RelationField): JoinEnd {
  const join = link.kind === 'join' && schema.joinTables.find(({ table }) => table === link.table);
  if (!join) throw new Error(`${name} is not a many-to-many relation`);
  return link.column === 'A' ? { join, own: 'a', other: 'b' } : { join, own: 'b', other: 'a' };
}

export function joinEndsOf(schema: Schema, model: Model): JoinEnd[] {
  return relationsOf(model).flatMap((relation) => (relation.link.kind === 'join' ? joinEndOf(schema, relation) : []));
}

export function pairColumn(end: 'a' | 'b'): string {
  return end === 'a' ? '"A"' : '"B"';
}

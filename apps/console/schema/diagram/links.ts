import type { OutlineModel } from '#codegen';

export type Cardinality = 'one' | 'optional' | 'many';

export interface End {
  readonly model: string;
  /** Undefined in a many-to-many relation, which has no field in either table. */
  readonly field: string | undefined;
  /** How many rows of this end one row of the other has. */
  readonly cardinality: Cardinality;
}

/** A relation, once for both of its ends. `child` holds the foreign key. */
export interface Link {
  readonly id: string;
  readonly parent: End;
  readonly child: End;
}

export function linksOf(models: readonly OutlineModel[]): Link[] {
  const names = new Set(models.map(({ name }) => name));
  return models.flatMap((model) =>
    model.relations.flatMap(({ name, kind, target, opposite, optional, fields, targetFields }): Link[] => {
      const id = `${model.name}.${name}`;
      const isJoin = kind === 'join';
      if (kind === 'inverse' || !names.has(target)) return [];
      if (isJoin && opposite !== null && `${target}.${opposite}` < id) return [];
      const isUnique = [model.key, ...model.uniques].some((unique) => unique.every((field) => fields.includes(field)));
      const parent: End = {
        model: target,
        field: targetFields[0],
        cardinality: isJoin ? 'many' : optional ? 'optional' : 'one',
      };
      return [
        { id, parent, child: { model: model.name, field: fields[0], cardinality: isUnique ? 'optional' : 'many' } },
      ];
    }),
  );
}

/** The model, and those that one relation leads to. */
export function neighboursOf(name: string, links: readonly Link[]): Set<string> {
  const ends = links.map(({ parent, child }) => [parent.model, child.model]);
  return new Set([name, ...ends.filter((pair) => pair.includes(name)).flat()]);
}

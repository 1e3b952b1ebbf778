import {
  keyOf,
  modelNamed,
  relationsOf,
  scalarNamed,
  scalarsOf,
  type Model,
  type ScalarField,
  type Schema,
} from '#schema';

/** A column of a model, or of a join table. */
export interface Column {
  readonly table: string;
  readonly name: string;
  readonly of?: { readonly model: Model; readonly field: ScalarField };
}

/**
 * The columns to mask, in groups that must get the same stand-in for the same value because foreign keys join them. A
 * group is masked when any of it is `@pii`, or is a slug made from a column that is masked.
 */
export function maskedGroups(schema: Schema): Column[][] {
  const groups = new Map<string, Column[]>();
  const groupOf = (column: Column): Column[] => {
    const group = groups.get(placeOf(column)) ?? [column];
    groups.set(placeOf(column), group);
    return group;
  };
  const join = (first: Column, second: Column): void => {
    const merged = [...new Set([...groupOf(first), ...groupOf(second)])];
    for (const column of merged) groups.set(placeOf(column), merged);
  };

  const models = [...schema.models.values()];
  for (const model of models) {
    for (const { link, target } of relationsOf(model)) {
      if (link.kind !== 'owner') continue;
      for (const [at, name] of link.fields.entries()) {
        join(columnOf(modelNamed(schema, target), link.targetFields[at] ?? ''), columnOf(model, name));
      }
    }
  }
  for (const { table, a, b } of schema.joinTables) {
    for (const [name, side] of [['A', a] as const, ['B', b] as const]) {
      const model = modelNamed(schema, side.model);
      for (const key of keyOf(model)) join(columnOf(model, key.name), { table, name });
    }
  }

  const masked = new Set<Column[]>();
  for (let before = -1; masked.size > before;) {
    before = masked.size;
    for (const model of models) {
      const isMasked = (name: string): boolean => masked.has(groupOf(columnOf(model, name)));
      for (const { name, pii, transforms } of scalarsOf(model)) {
        const isDerived = transforms.some((each) => each.kind === 'slug' && isMasked(each.from));
        if (pii || isDerived) masked.add(groupOf(columnOf(model, name)));
      }
    }
  }
  return [...masked];
}

export function placeOf({ table, name }: Pick<Column, 'table' | 'name'>): string {
  return JSON.stringify([table, name]);
}

function columnOf(model: Model, name: string): Column {
  const field = scalarNamed(model, name);
  return { table: model.table, name: field.column, of: { model, field } };
}

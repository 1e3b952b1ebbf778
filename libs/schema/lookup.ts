import type { Index, Enum, Model, RelationField, ScalarField, Schema } from './schema.ts';

// These take names that a checked schema vouches for, so a miss is a bug and not bad input.

export function modelNamed(schema: Schema, name: string): Model {
  const model = schema.models.get(name);
  if (!model) throw new Error(`The schema has no model ${name}`);
  return model;
}

export function enumNamed(schema: Schema, name: string): Enum {
  const found = schema.enums.get(name);
  if (!found) throw new Error(`The schema has no enum ${name}`);
  return found;
}

export function scalarNamed(model: Model, name: string): ScalarField {
  const field = model.fields.get(name);
  if (field?.kind !== 'scalar') throw new Error(`${model.name} has no scalar field ${name}`);
  return field;
}

export function relationNamed(model: Model, name: string): RelationField {
  const field = model.fields.get(name);
  if (field?.kind !== 'relation') throw new Error(`${model.name} has no relation ${name}`);
  return field;
}

export function scalarsOf(model: Model): ScalarField[] {
  return [...model.fields.values()].filter((field) => field.kind === 'scalar');
}

export function relationsOf(model: Model): RelationField[] {
  return [...model.fields.values()].filter((field) => field.kind === 'relation');
}

export function keyOf(model: Model): ScalarField[] {
  return model.key.map((name) => scalarNamed(model, name));
}

/** Whether the exact values of its fields pick out one row, as a key, a relation and an upsert need. */
export function identifiesRows({ kind, where, origin }: Pick<Index, 'kind' | 'where' | 'origin'>): boolean {
  return kind !== 'plain' && !where && origin === 'declared';
}

const storedByName = new WeakMap<Enum, ReadonlyMap<string, string>>();

/** What a column holds for each of an enum's values. It is kept, since every item of a long list may ask. */
export function storedNames(found: Enum | undefined): ReadonlyMap<string, string> {
  if (!found) return new Map();
  const names = storedByName.get(found) ?? new Map(found.values.map(({ name, stored }) => [name, stored]));
  storedByName.set(found, names);
  return names;
}

import { enforce } from '#problem';
import {
  modelNamed,
  scalarOf,
  type Field,
  type Model,
  type RelationField,
  type ScalarField,
  type Schema,
} from '#schema';
import { PATH_DEPTH } from '../limits.ts';
import { didYouMean, invalidParameter, quoted } from './refusal.ts';

/** A field of a model, or of another that its relations lead to: `author.name`. */
export interface FieldPath {
  readonly relations: readonly string[];
  readonly field: string;
}

export interface Walk {
  readonly through: readonly RelationField[];
  readonly field: Field;
}

/** Where a walk stopped: `model` has no field, or no relation, called `name`. */
export interface Miss {
  readonly model: Model;
  readonly name: string;
}

export function walk(schema: Schema, start: Model, path: string): Walk | Miss {
  const names = path.split('.');
  enforce(PATH_DEPTH, names.length - 1);
  const last = names.pop() ?? '';
  const through: RelationField[] = [];
  let model = start;
  for (const name of names) {
    const relation = model.fields.get(name);
    if (relation?.kind !== 'relation') return { model, name };
    through.push(relation);
    model = modelNamed(schema, relation.target);
  }
  const field = model.fields.get(last);
  return field ? { through, field } : { model, name: last };
}

export function describeMiss({ model, name }: Miss): string {
  if (model.fields.has(name)) return `${model.name}.${name} is not a relation.`;
  return `${model.name} has no field ${quoted(name)}.${didYouMean(name, suggestibleFields(model))}`;
}

export function suggestibleFields(model: Model): string[] {
  const shown = [...model.fields.values()].filter(
    (field) => field.kind === 'relation' || !(field.writeOnly || field.serverOnly),
  );
  return shown.map((field) => field.name);
}

/** A path to one value that has an order, which is what sorting and grouping need. */
export function orderedPath(
  schema: Schema,
  model: Model,
  parameter: string,
  path: string,
): FieldPath & { scalar: ScalarField } {
  const found = walk(schema, model, path);
  if (!('field' in found)) throw invalidParameter(parameter, describeMiss(found));
  const { through, field } = found;
  const many = through.find((relation) => relation.list);
  if (many) throw invalidParameter(parameter, `${many.name} leads to many records. Use to-one relations only.`);
  if (field.kind === 'relation') throw invalidParameter(parameter, `${path} is a relation. Name one of its fields.`);
  if (!hasOrder(field)) throw invalidParameter(parameter, `${path} is a list or JSON, which has no order.`);
  return { relations: through.map((relation) => relation.name), field: field.name, scalar: field };
}

export function hasOrder(field: ScalarField): boolean {
  return !field.list && !isJson(field);
}

export function isJson({ type }: ScalarField): boolean {
  return type.kind === 'shape' || scalarOf(type) === 'Json';
}

import { Problem } from '#problem';
import { keyOf, relationsOf, type Model, type RelationField, type Schema } from '#schema';
import { parseText } from '#values';
import { didYouMean, quoted } from './refusal.ts';

/** The slots that hold a record's key, in the order of `Model.key`. */
export type Id = readonly number[];

const routes = new WeakMap<Schema, ReadonlyMap<string, Model>>();

/** These take path segments as they were sent: percent-encoded, and known to decode. */
export function modelAt(schema: Schema, segment: string): Model {
  let models = routes.get(schema);
  if (!models) {
    models = new Map([...schema.models.values()].map((model) => [model.route, model]));
    routes.set(schema, models);
  }
  const model = models.get(segment) ?? models.get(decodeURIComponent(segment));
  if (model) return model;
  const route = decodeURIComponent(segment);
  const advice = models.size === 0 ? ' Deploy a schema first.' : didYouMean(route, [...models.keys()]);
  throw new Problem('model_not_found', `There is no model at ${quoted(route)}.${advice}`);
}

export function relationAt(model: Model, segment: string): RelationField {
  const name = decodeURIComponent(segment);
  const field = model.fields.get(name);
  if (field?.kind === 'relation') return field;
  const names = relationsOf(model).map((relation) => relation.name);
  throw new Problem('not_found', `${model.name} has no relation ${quoted(name)}.${didYouMean(name, names)}`);
}

/** An id that no record could have is a 404, like any other that no record has. */
export function parseId(schema: Schema, model: Model, segment: string, values: unknown[]): Id {
  const key = keyOf(model);
  const parts = key.length === 1 ? [segment] : segment.split(segment.includes(',') ? ',' : /%2C/i);
  if (parts.length !== key.length) {
    const form = model.key.map((name) => `{${name}}`).join(',');
    throw new Problem('not_found', `The id of a ${model.name} is written ${form}.`);
  }
  return key.map((field, index) => {
    const parsed = parseText(schema, field, decodeURIComponent(parts[index] ?? ''));
    if ('error' in parsed)
      throw new Problem('not_found', `No ${model.name} has such an id. ${field.name}: ${parsed.error}`);
    return values.push(parsed.value) - 1;
  });
}

/** The same words for a record that is missing and one that the caller may not see. */
export function notFound(model: Model): Problem {
  return new Problem('not_found', `There is no such ${model.name}.`);
}

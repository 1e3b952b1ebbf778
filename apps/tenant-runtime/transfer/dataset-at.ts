import { Problem } from '#problem';
import { modelAt, relationAt, type Dataset } from '#query';
import type { Schema } from '#schema';
import { datasetNamed } from '#transfer';
import type { Call } from '../routing/route.ts';

/** `{model}` is its route as elsewhere, or any name that a file of it could have. */
export function datasetAt(schema: Schema, { model: segment = '', relation: name }: Call['params']): Dataset {
  const text = decodeURIComponent(segment);
  const isRoute = [...schema.models.values()].some(({ route }) => route === text);
  const dataset = (!isRoute && datasetNamed(schema, text)) || { model: modelAt(schema, segment) };
  if (name === undefined) return dataset;

  const relation = relationAt(dataset.model, name);
  if (relation.link.kind === 'join') return { model: dataset.model, relation };
  const holder = relation.link.kind === 'owner' ? dataset.model.name : relation.target;
  throw new Problem(
    'not_found',
    `${relation.name} is not an implicit many-to-many relation. Its keys are columns of ${holder}.`,
  );
}

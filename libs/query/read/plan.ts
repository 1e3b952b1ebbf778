import { modelNamed } from '#schema';
import { Parameters } from '../request/parameters.ts';
import { modelAt, parseId, relationAt } from '../request/target.ts';
import { planGet } from './get.ts';
import { planList } from './list.ts';
import type { Read, Reader } from './read.ts';

/** The segments of `/api/{model}/{id}/{relation}/{relatedId}`, as far as the path goes, still percent-encoded. */
export type ReadPath = Readonly<Partial<Record<'model' | 'id' | 'relation' | 'relatedId', string>>>;

/** Plans the read of a record or a list. A bad request throws here, before it takes a connection. */
export function planRead(reader: Reader, path: ReadPath, query: string): Read {
  const { schema } = reader;
  const model = modelAt(schema, path.model ?? '');
  const parameters = new Parameters(query);
  const values: unknown[] = [];
  if (path.id === undefined) return planList(reader, { model }, parameters, values);

  const id = parseId(schema, model, path.id, values);
  if (path.relation === undefined) return planGet(reader, { model, id }, parameters, values);

  const relation = relationAt(model, path.relation);
  const target = {
    model: modelNamed(schema, relation.target),
    parent: { model: model.name, id, relation: relation.name },
  };
  if (path.relatedId !== undefined) {
    return planGet(
      reader,
      { ...target, id: parseId(schema, target.model, path.relatedId, values) },
      parameters,
      values,
    );
  }
  return relation.list
    ? planList(reader, target, parameters, values)
    : planGet(reader, { ...target, id: [] }, parameters, values);
}

import { modelNamed, type Model, type RelationField } from '#schema';
import { pageAnswer, readAnswers, recordAnswer } from './answers.ts';
import type { ApiDefinitions } from './api-definitions.ts';
import { commonParameters, commonResponses } from './common.ts';
import type { Operation } from './operation.ts';
import { idParameter, listParameters, selectionParameters } from './parameters.ts';
import { creationOf } from './records.ts';

/** The operations under `/api/{model}/{id}/{relation}`. */
export function relationOperations(definitions: ApiDefinitions, model: Model, relation: RelationField): Operation[] {
  const target = modelNamed(definitions.schema, relation.target);
  const { link, list } = relation;
  const path = `/api/${model.route}/{id}/${relation.name}`;
  const stem = `${model.name}.${relation.name}`;
  const id = idParameter(definitions, model);
  const ids = [id, idParameter(definitions, target, 'relatedId')];
  const selection = selectionParameters(definitions, target);
  const creation = creationOf(definitions, target, link.kind === 'inverse' ? link.targetFields : []);
  const linking = {
    path: `${path}/{relatedId}`,
    parameters: [...ids, ...commonParameters('idempotencyKey')],
    responses: { 204: { description: 'Done.' }, ...commonResponses(403, 404, 409) },
  };
  return [
    {
      method: 'get',
      path,
      operationId: `${stem}.${list ? 'list' : 'read'}`,
      summary: `${list ? 'List' : 'Read'} the ${relation.name} of one ${model.name}`,
      description: relation.doc,
      parameters: [id, ...(list ? listParameters(definitions, target) : selection), ...commonParameters('ifNoneMatch')],
      responses: readAnswers((list ? pageAnswer : recordAnswer)(definitions, target), 404),
    },
    {
      method: 'post',
      path,
      operationId: `${stem}.create`,
      summary: `Create and link one ${target.name}`,
      ...creation,
      parameters: [id, ...creation.parameters],
    },
    {
      method: 'get',
      path: linking.path,
      operationId: `${stem}.get`,
      summary: `Read one ${target.name}, if it is linked`,
      parameters: [...ids, ...selection, ...commonParameters('ifNoneMatch')],
      responses: readAnswers(recordAnswer(definitions, target), 404),
    },
    { method: 'put', operationId: `${stem}.link`, summary: `Link one ${target.name}`, ...linking },
    { method: 'delete', operationId: `${stem}.unlink`, summary: `Unlink one ${target.name}`, ...linking },
  ];
}

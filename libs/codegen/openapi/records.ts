import type { Model } from '#schema';
import { createSchema, isRequired, patchSchema, replaceSchema, writableFields } from '../json-schema/bodies.ts';
import { exampleOf } from '../json-schema/example.ts';
import { arrayOf, wholeObjectOf } from '../json-schema/keywords.ts';
import { recordSchema } from '../json-schema/record.ts';
import { pageAnswer, readAnswers, recordAnswer } from './answers.ts';
import type { ApiDefinitions } from './api-definitions.ts';
import { commonParameters, commonResponses, WITH_LOCATION } from './common.ts';
import { jsonBody, jsonResponse, type OpenApiObject, type Operation } from './operation.ts';
import { filterParameters, idParameter, listParameters, selectionParameters } from './parameters.ts';

const COUNTED = jsonResponse('How many records it changed.', wholeObjectOf({ count: { type: 'integer' } }));
const NEEDS_FILTER = 'Refused with no filter.';

/** The operations of `/api/{model}`. */
export function collectionOperations(definitions: ApiDefinitions, model: Model): Operation[] {
  const { name } = model;
  const path = `/api/${model.route}`;
  const bulkParameters = [...filterParameters(definitions, model), ...commonParameters('idempotencyKey')];
  const creation = creationOf(definitions, model);
  return [
    {
      method: 'get',
      path,
      operationId: `${name}.list`,
      summary: `List ${name} records`,
      parameters: [...listParameters(definitions, model), ...commonParameters('ifNoneMatch')],
      responses: readAnswers(pageAnswer(definitions, model), 400),
    },
    {
      method: 'post',
      path,
      operationId: `${name}.create`,
      summary: `Create one ${name}, or several`,
      description: 'An array is created whole or not at all.',
      ...creation,
      parameters: [...creation.parameters, ...commonParameters('onConflict')],
      responses: {
        200: { ...creation.responses[201], description: 'With `onConflict`, when nothing was new.' },
        ...creation.responses,
      },
    },
    {
      method: 'patch',
      path,
      operationId: `${name}.updateMany`,
      summary: `Change every ${name} that matches`,
      description: NEEDS_FILTER,
      parameters: bulkParameters,
      requestBody: jsonBody(patchSchema(definitions, model), {}),
      responses: { 200: COUNTED, ...commonResponses(400, 403, 409, 422) },
    },
    {
      method: 'delete',
      path,
      operationId: `${name}.deleteMany`,
      summary: `Delete every ${name} that matches`,
      description: NEEDS_FILTER,
      parameters: [...bulkParameters, ...purgeParameters(model)],
      responses: { 200: COUNTED, ...commonResponses(400, 403, 409) },
    },
  ];
}

/** What it takes to create records of the model. The path supplies the fields in `given`. */
export function creationOf(
  definitions: ApiDefinitions,
  model: Model,
  given: readonly string[] = [],
): Required<Pick<Operation, 'parameters' | 'requestBody' | 'responses'>> {
  const body = createSchema(definitions, model);
  const created = definitions.refer(`${model.name}.Created`, () => {
    const record = recordSchema(definitions, model);
    return { anyOf: [record, wholeObjectOf({ items: arrayOf(record) })] };
  });
  return {
    parameters: [...selectionParameters(definitions, model), ...commonParameters('idempotencyKey')],
    requestBody: jsonBody({ anyOf: [body, arrayOf(body)] }, exampleBody(definitions, model, given)),
    responses: {
      201: jsonResponse('The record, or `items` for an array.', created, WITH_LOCATION),
      ...commonResponses(403, 409, 422),
    },
  };
}

/** The operations of `/api/{model}/{id}`, and restoring. */
export function recordOperations(definitions: ApiDefinitions, model: Model): Operation[] {
  const { name } = model;
  const path = `/api/${model.route}/{id}`;
  const id = idParameter(definitions, model);
  const shown = [id, ...selectionParameters(definitions, model)];
  const guards = commonParameters('ifMatch', 'idempotencyKey');
  const change = {
    parameters: [...shown, ...guards],
    responses: { 200: recordAnswer(definitions, model), ...commonResponses(403, 404, 409, 412, 422) },
  };
  const operations: Operation[] = [
    {
      method: 'get',
      path,
      operationId: `${name}.get`,
      summary: `Read one ${name}`,
      parameters: [...shown, ...commonParameters(model.softDelete !== undefined && 'trash', 'ifNoneMatch')],
      responses: readAnswers(recordAnswer(definitions, model), 404),
    },
    {
      method: 'put',
      path,
      operationId: `${name}.replace`,
      summary: `Replace one ${name}`,
      requestBody: jsonBody(replaceSchema(definitions, model), exampleBody(definitions, model, model.key)),
      ...change,
    },
    {
      method: 'patch',
      path,
      operationId: `${name}.update`,
      summary: `Change some fields of one ${name}`,
      requestBody: jsonBody(patchSchema(definitions, model), {}),
      ...change,
    },
    {
      method: 'delete',
      path,
      operationId: `${name}.delete`,
      summary: `Delete one ${name}`,
      description: model.softDelete && 'It can be restored.',
      parameters: [id, ...purgeParameters(model), ...guards],
      responses: { 204: { description: 'Deleted.' }, ...commonResponses(403, 404, 409, 412) },
    },
  ];
  const restore: Operation = {
    method: 'post',
    path: `/restore/${model.route}/{id}`,
    operationId: `${name}.restore`,
    summary: `Restore a deleted ${name}`,
    ...change,
  };
  return model.softDelete ? [...operations, restore] : operations;
}

function purgeParameters(model: Model): OpenApiObject[] {
  return commonParameters(model.softDelete !== undefined && 'purge');
}

function exampleBody(definitions: ApiDefinitions, model: Model, given: readonly string[]): OpenApiObject {
  const needed = writableFields(model).filter((field) => isRequired(field) && !given.includes(field.name));
  return exampleOf(definitions.schema, needed);
}

import type { Model } from '#schema';
import { wholeObjectOf } from '../json-schema/keywords.ts';
import { pageOf, readAnswers } from './answers.ts';
import type { ApiDefinitions } from './api-definitions.ts';
import { commonParameters, WITH_ETAG } from './common.ts';
import { jsonResponse, queryParameter, type Operation } from './operation.ts';
import { idParameter } from './parameters.ts';

const STRING = { type: 'string' };
const STRING_OR_NULL = { type: ['string', 'null'] };
const IMAGE = { type: ['object', 'null'], description: 'The whole record, or for an update the fields that changed.' };

const ENTRY = wholeObjectOf({
  id: STRING,
  action: { ...STRING, examples: ['create', 'update', 'delete', 'restore', 'purge'] },
  actor: wholeObjectOf({
    type: { ...STRING, examples: ['user', 'service', 'anonymous', 'account'] },
    id: STRING_OR_NULL,
  }),
  at: { ...STRING, format: 'date-time' },
  requestId: STRING_OR_NULL,
  before: IMAGE,
  after: IMAGE,
});

export function historyOperation(definitions: ApiDefinitions, model: Model): Operation {
  const page = definitions.refer('Terrace.History', () => pageOf(ENTRY));
  return {
    method: 'get',
    path: `/history/${model.route}/{id}`,
    operationId: `${model.name}.history`,
    summary: `List the changes to one ${model.name}`,
    parameters: [
      idParameter(definitions, model),
      queryParameter('limit', { type: 'integer', minimum: 0 }),
      ...commonParameters('offset', 'cursor', 'count', 'ifNoneMatch'),
    ],
    responses: readAnswers(jsonResponse('A page of changes, newest first.', page, WITH_ETAG), 404),
  };
}

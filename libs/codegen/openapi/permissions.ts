import { EXPLAINED_ACTIONS, EXTENTS } from '#query';
import { wholeObjectOf } from '../json-schema/keywords.ts';
import { commonResponses } from './common.ts';
import { jsonResponse, pathParameter, type Section } from './operation.ts';

const BOOLEAN = { type: 'boolean' };
const EXTENT = {
  type: 'string',
  enum: [...EXTENTS],
  description: 'Which records. With "some" it depends on the record.',
};

const OF_MODEL = wholeObjectOf(Object.fromEntries(EXPLAINED_ACTIONS.map((action) => [action, EXTENT])));
const OF_RECORD = wholeObjectOf({
  read: BOOLEAN,
  update: BOOLEAN,
  delete: BOOLEAN,
  fields: { type: 'object', additionalProperties: wholeObjectOf({ read: BOOLEAN, update: BOOLEAN }) },
});

const MODEL = pathParameter('model', { type: 'string' }, 'As under `/api`.');

/** The answers have one form for all models, so they are described once. */
export const PERMISSIONS_SECTION: Section = {
  tag: 'Your permissions',
  operations: [
    {
      method: 'get',
      path: '/permissions/{model}',
      operationId: 'modelPermissions',
      summary: "Ask what you may do with a model's records",
      parameters: [MODEL],
      responses: { 200: jsonResponse('What you may do.', OF_MODEL), ...commonResponses(404) },
    },
    {
      method: 'get',
      path: '/permissions/{model}/{id}',
      operationId: 'recordPermissions',
      summary: 'Ask what you may do with one record',
      parameters: [MODEL, pathParameter('id', { type: 'string' }, 'As under `/api`.')],
      responses: { 200: jsonResponse('What you may do.', OF_RECORD), ...commonResponses(404) },
    },
  ],
};

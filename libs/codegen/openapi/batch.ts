import { arrayOf, objectOf, oneName, wholeObjectOf } from '../json-schema/keywords.ts';
import { commonParameters, commonResponses } from './common.ts';
import { jsonBody, jsonResponse, type Section } from './operation.ts';

const STEP = objectOf(
  {
    method: oneName(['POST', 'PUT', 'PATCH', 'DELETE']),
    path: { type: 'string', description: 'With its query string.', examples: ['/api/post'] },
    body: {},
    ifMatch: { type: 'string' },
    name: { type: 'string', description: 'Lets later operations refer to the result of this one.' },
  },
  ['method', 'path'],
);

const RESULT = objectOf({ status: { type: 'integer' }, etag: { type: 'string' }, body: {} }, ['status', 'body']);

export const BATCH_SECTION: Section = {
  tag: 'Batch writes',
  operations: [
    {
      method: 'post',
      path: '/batch',
      operationId: 'batch',
      summary: 'Make several writes in one transaction',
      description:
        'They run in order. If one fails, none is kept. One can use the result of an earlier one, by its name or ' +
        'position: `{"$result": "post.id"}` in a body, and `{post.id}` in a path.',
      parameters: commonParameters('idempotencyKey'),
      requestBody: jsonBody(wholeObjectOf({ operations: arrayOf(STEP) })),
      responses: {
        200: jsonResponse('The answer to each operation.', wholeObjectOf({ results: arrayOf(RESULT) })),
        ...commonResponses(403, 404, 409, 412, 422),
      },
    },
  ],
};

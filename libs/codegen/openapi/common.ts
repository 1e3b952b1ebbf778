import { STATUS_OF } from '#problem';
import { BUCKETS, OFFSET, SEARCH_LENGTH } from '#query';
import type { JsonSchema } from '#values';
import { arrayOf } from '../json-schema/keywords.ts';
import { queryParameter, type OpenApiObject } from './operation.ts';

// The components that are the same for every schema.

const STRING = { type: 'string' };
const INTEGER = { type: 'integer' };
const NAMES = arrayOf(STRING);
const FLAG = { type: 'boolean' };

function header(name: string, description: string): OpenApiObject {
  return { name, in: 'header', description, schema: STRING };
}

/** Each property of the parameter is a parameter of its own in the URL. */
export const SPREAD = { style: 'form', explode: true };

export const PARAMETERS = {
  where: queryParameter('where', STRING, 'An expression, such as `views > 10 && !draft`.'),
  search: queryParameter('search', { ...STRING, maxLength: SEARCH_LENGTH.max }, 'Words to search for.'),
  trash: queryParameter('trash', FLAG, 'Look at deleted records instead.'),
  purge: queryParameter('purge', FLAG, 'Delete for good. Service keys only.'),
  offset: queryParameter('offset', { ...INTEGER, minimum: 0, maximum: OFFSET.max }, 'How many items to skip.'),
  cursor: queryParameter('cursor', STRING, 'The `nextCursor` of the page before, with the same filters and sort.'),
  count: queryParameter('count', FLAG, 'Add `total`.'),
  sort: queryParameter('sort', NAMES, 'Fields, or `_relevance` with `search`. A leading `-` sorts downwards.'),
  groupSort: queryParameter('sort', NAMES, '`count`, a field of `groupBy`, or a measure, as in `-sum.total`.'),
  groupBy: queryParameter('groupBy', NAMES, `Fields. A date may end in a period: \`__${BUCKETS.join('`, `__')}\`.`),
  having: queryParameter('having', STRING, 'An expression on groups, such as `count > 5 && sum.total >= 100`.'),
  onConflict: queryParameter('onConflict', NAMES, 'The fields of a unique. A record that matches is updated.'),
  ifMatch: header('If-Match', 'Write only if the record still has this ETag.'),
  ifNoneMatch: header('If-None-Match', 'Answer 304 if this is still the ETag.'),
  idempotencyKey: header(
    'Idempotency-Key',
    'A retry with the same key gets the first answer, with `Idempotent-Replayed: true`.',
  ),
  includeOptions: {
    ...queryParameter(
      'includeOptions',
      { type: 'object', examples: [{}], propertyNames: { pattern: String.raw`^(fields|sort|limit|where)\[.+\]$` } },
      'For each included relation, as in `fields[comments]=id,body`. Likewise `sort[…]`, `limit[…]` and `where[…]`.',
    ),
    ...SPREAD,
  },
} as const;

export function commonParameters(...names: readonly (keyof typeof PARAMETERS | false)[]): OpenApiObject[] {
  return names.filter((name) => name !== false).map((name) => ({ $ref: `#/components/parameters/${name}` }));
}

export const HEADERS = {
  Location: { description: 'The path of the record, when one was sent.', schema: STRING },
  ETag: { description: 'For `If-None-Match`, and a record’s for `If-Match`.', schema: STRING },
};
export const WITH_ETAG = { ETag: { $ref: '#/components/headers/ETag' } };

export const WITH_LOCATION = { ...WITH_ETAG, Location: { $ref: '#/components/headers/Location' } };

const PROBLEM: JsonSchema = {
  description: 'RFC 9457 problem details.',
  type: 'object',
  required: ['type', 'title', 'status', 'code', 'detail', 'requestId'],
  properties: {
    type: STRING,
    title: STRING,
    status: INTEGER,
    code: { ...STRING, description: 'Stable. More codes may be added.', examples: Object.keys(STATUS_OF) },
    detail: STRING,
    requestId: STRING,
    errors: arrayOf({
      type: 'object',
      required: ['message'],
      properties: {
        field: STRING,
        index: { ...INTEGER, description: 'In an array body.' },
        file: { ...STRING, description: 'In an import of several.' },
        row: { ...INTEGER, description: 'In an import.' },
        column: INTEGER,
        code: STRING,
        message: STRING,
      },
    }),
    operation: { type: 'object', description: 'In a batch.', properties: { index: INTEGER, name: STRING } },
    limit: { type: 'object', properties: { name: STRING, max: { type: 'number' } } },
  },
};

export const PROBLEM_SCHEMAS = { 'Terrace.Problem': PROBLEM };

const PROBLEMS = {
  400: 'A parameter is unknown or malformed, or a limit is exceeded.',
  403: 'The policies do not allow it.',
  404: 'There is no such record, or the caller may not see it.',
  409: 'It conflicts with other records.',
  412: 'The record has changed since the ETag in `If-Match`.',
  422: 'Some values are not valid. `errors` lists them all.',
  default: 'A problem, such as 401 for bad credentials. With 429 and 503, `Retry-After` says when to try again.',
};

const content = { 'application/problem+json': { schema: { $ref: '#/components/schemas/Terrace.Problem' } } };

export const RESPONSES: OpenApiObject = {
  304: { description: 'Unchanged.', headers: WITH_ETAG },
  ...Object.fromEntries(Object.entries(PROBLEMS).map(([status, description]) => [status, { description, content }])),
};

export function commonResponses(...statuses: readonly (keyof typeof PROBLEMS | 304)[]): Record<number, OpenApiObject> {
  return Object.fromEntries(statuses.map((status) => [status, { $ref: `#/components/responses/${status}` }]));
}

import type { Model } from '#schema';
import type { JsonSchema } from '#values';
import type { Definitions } from '../json-schema/definitions.ts';
import { arrayOf, objectOf } from '../json-schema/keywords.ts';
import { recordSchema } from '../json-schema/record.ts';
import { commonResponses, WITH_ETAG } from './common.ts';
import { jsonResponse, type OpenApiObject } from './operation.ts';

export function pageOf(item: JsonSchema): JsonSchema {
  const properties = { items: arrayOf(item), nextCursor: { type: ['string', 'null'] }, total: { type: 'integer' } };
  return objectOf(properties, ['items', 'nextCursor']);
}

export function recordAnswer(definitions: Definitions, model: Model, description = 'The record.'): OpenApiObject {
  return jsonResponse(description, recordSchema(definitions, model), WITH_ETAG);
}

export function pageAnswer(definitions: Definitions, model: Model): OpenApiObject {
  const page = definitions.refer(`${model.name}.Page`, () => pageOf(recordSchema(definitions, model)));
  return jsonResponse('A page of records.', page, WITH_ETAG);
}

export function readAnswers(found: OpenApiObject, problem: 400 | 404): Record<number, OpenApiObject> {
  return { 200: found, ...commonResponses(304, problem) };
}

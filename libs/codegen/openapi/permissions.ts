import { EXPLAINED_ACTIONS, EXTENTS } from '#query';
import type { Model } from '#schema';
import { wholeObjectOf } from '../json-schema/keywords.ts';
import type { ApiDefinitions } from './api-definitions.ts';
import { commonResponses } from './common.ts';
import { jsonResponse, type Operation } from './operation.ts';
import { idParameter } from './parameters.ts';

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

export function permissionOperations(definitions: ApiDefinitions, model: Model): Operation[] {
  const ofModel = definitions.refer('Terrace.ModelPermissions', () => OF_MODEL);
  const ofRecord = definitions.refer('Terrace.RecordPermissions', () => OF_RECORD);
  return [
    {
      method: 'get',
      path: `/permissions/${model.route}`,
      operationId: `${model.name}.modelPermissions`,
      summary: `Ask what you may do with ${model.name} records`,
      responses: { 200: jsonResponse('What you may do.', ofModel) },
    },
    {
      method: 'get',
      path: `/permissions/${model.route}/{id}`,
      operationId: `${model.name}.permissions`,
      summary: `Ask what you may do with one ${model.name}`,
      parameters: [idParameter(definitions, model)],
      responses: { 200: jsonResponse('What you may do.', ofRecord), ...commonResponses(404) },
    },
  ];
}

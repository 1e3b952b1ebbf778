import { z } from 'zod';
import { jsonBody, jsonResponse, pathParameter, queryParameter, TOKEN_OPTIONAL, TOKEN_REQUIRED } from '#codegen';
import type { OpenApiObject, Operation, Section } from '#codegen';
import { outputs } from '#identity';
import type { AuthEndpoint } from '../auth/endpoint.ts';
import { AUTH_ENDPOINTS } from '../auth/endpoints.ts';
import { jsonSchemaOf } from './json-schema.ts';

const PARAMETER = /:(\w+)/g;
const SECURITY = { required: TOKEN_REQUIRED, optional: TOKEN_OPTIONAL, none: [] };
const ACCEPTED: Operation['responses'] = {
  202: jsonResponse('The outcome goes by mail.', jsonSchemaOf(outputs.accepted)),
};

export const AUTH_SECTION: Section = { tag: 'Users and sign-in', operations: AUTH_ENDPOINTS.map(operationOf) };

function operationOf(endpoint: AuthEndpoint): Operation {
  const { id, method, path, summary, token = 'none', input } = endpoint;
  const inPath = Array.from(path.matchAll(PARAMETER), ([, name = '']) => pathParameter(name, { type: 'string' }));
  const inQuery = input && method === 'GET' ? queryParameters(input) : [];
  return {
    method: method.toLowerCase() as Operation['method'],
    path: path.replace(PARAMETER, '{$1}'),
    operationId: `auth.${id}`,
    summary,
    security: SECURITY[token],
    parameters: [...inPath, ...inQuery],
    requestBody: input && method !== 'GET' ? jsonBody(jsonSchemaOf(input, 'input')) : undefined,
    responses: {
      [endpoint.status]: successOf(endpoint),
      ...(endpoint.mayAccept ? ACCEPTED : {}),
    },
  };
}

function successOf({ status, output }: AuthEndpoint): OpenApiObject {
  if (status === 302) return { description: 'A redirect.', headers: { Location: { schema: { type: 'string' } } } };
  return output ? jsonResponse('Done.', jsonSchemaOf(output)) : { description: 'Done.' };
}

function queryParameters(input: z.ZodType): OpenApiObject[] {
  const { properties = {}, required = [] } = z.toJSONSchema(input, { io: 'input' });
  return Object.entries(properties).map(([name, schema]) => ({
    ...queryParameter(name, typeof schema === 'object' ? schema : {}),
    required: required.includes(name),
  }));
}

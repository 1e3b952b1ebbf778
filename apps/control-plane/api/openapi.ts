import { z } from 'zod';
import { operationView } from '../operations/operation-view.ts';
import { CSRF_HEADER } from '../sessions/same-origin.ts';
import { isMemberRole, pathTemplate, successStatus, type Access, type EndpointSpec } from './endpoint.ts';
import { querySchema } from './input.ts';

type Json = Record<string, unknown>;

const WHO: Record<Access, string> = {
  public: 'Needs no credentials.',
  caller: 'Needs an account, the operator or a service key.',
  account: 'Needs an account.',
  operator: 'Needs the operator.',
  viewer: 'Needs any role in the tenant, or its service key.',
  admin: 'Needs the role admin or owner in the tenant, or its service key.',
  owner: 'Needs the role owner in the tenant.',
};

const problem = z.looseObject({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  code: z.string(),
  detail: z.string(),
  requestId: z.string(),
  errors: z
    .array(z.looseObject({ field: z.string().optional(), code: z.string().optional(), message: z.string() }))
    .optional(),
});

export function openApiDocument(endpoints: readonly EndpointSpec[], serverUrl: string): Json {
  const paths: Record<string, Json> = {};
  for (const spec of endpoints) (paths[pathTemplate(spec)] ??= {})[spec.method.toLowerCase()] = describe(spec);
  return {
    openapi: '3.1.0',
    info: { title: 'Terrace control plane', version: '1' },
    servers: [{ url: serverUrl }],
    security: [{ bearer: [] }],
    paths,
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      responses: {
        Problem: { description: 'A problem', content: content(problem, 'output', 'application/problem+json') },
        Accepted: { description: 'An operation to poll', content: content(operationView, 'output') },
      },
    },
  };
}

function describe(spec: EndpointSpec): Json {
  const { method, path, summary, access, body, consumes, output, produces = [] } = spec;
  const words = path.split(/\W+/).filter(Boolean);
  const answers = {
    ...(output && content(output, 'output')),
    ...Object.fromEntries(produces.map((type) => [type, {}])),
  };
  return {
    operationId: method.toLowerCase() + words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(''),
    summary,
    description: WHO[access],
    tags: [(isMemberRole(access) && words[2]) || words[0]],
    security: access === 'public' ? [] : undefined,
    parameters: parameters(spec),
    requestBody: consumes
      ? { required: true, content: { [consumes]: {} } }
      : body && { required: !body.safeParse({}).success, content: content(body, 'input') },
    responses: {
      [successStatus(spec)]: { description: summary, content: Object.keys(answers).length > 0 ? answers : undefined },
      ...(spec.long && { 202: { $ref: '#/components/responses/Accepted' } }),
      default: { $ref: '#/components/responses/Problem' },
    },
  };
}

function parameters(spec: EndpointSpec): Json[] {
  const inPath = [...spec.path.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const { properties = {}, required = [] } = jsonSchema(querySchema(spec), 'input');
  const inQuery = Object.entries(properties).map(([name, schema]) => ({
    name,
    in: 'query',
    required: required.includes(name),
    schema,
  }));
  const inHeaders = spec.setsCookie
    ? [{ name: CSRF_HEADER, in: 'header', required: true, schema: { type: 'string' } }]
    : [];
  return [...inPath, ...inQuery, ...inHeaders];
}

function content(schema: z.ZodType, io: 'input' | 'output', type = 'application/json'): Json {
  return { [type]: { schema: jsonSchema(schema, io) } };
}

function jsonSchema(schema: z.ZodType, io: 'input' | 'output'): z.core.JSONSchema.BaseSchema {
  return { ...z.toJSONSchema(schema, { io, unrepresentable: 'any' }), $schema: undefined };
}

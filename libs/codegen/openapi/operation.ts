import type { JsonSchema } from '#values';

export type OpenApiObject = Readonly<Record<string, unknown>>;

export interface Operation {
  readonly method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** Such as `/api/post/{id}`. */
  readonly path: string;
  readonly operationId: string;
  readonly summary: string;
  readonly description?: string;
  readonly security?: readonly OpenApiObject[];
  readonly parameters?: readonly OpenApiObject[];
  readonly requestBody?: OpenApiObject;
  /** By status. Any other answer is a problem, which the document adds. */
  readonly responses: Readonly<Record<number, OpenApiObject>>;
}

/** Operations that are shown together, under one tag. */
export interface Section {
  readonly tag: string;
  readonly description?: string;
  readonly operations: readonly Operation[];
}

export const TOKEN_REQUIRED: readonly OpenApiObject[] = [{ bearer: [] }];
export const TOKEN_OPTIONAL: readonly OpenApiObject[] = [{}, ...TOKEN_REQUIRED];

export function jsonBody(schema: JsonSchema, example?: unknown): OpenApiObject {
  return { required: true, content: { 'application/json': { schema, example } } };
}

export function jsonResponse(description: string, schema: JsonSchema, headers?: OpenApiObject): OpenApiObject {
  return { description, headers, content: { 'application/json': { schema } } };
}

export function queryParameter(name: string, schema: JsonSchema, description?: string): OpenApiObject {
  return { name, in: 'query', description, explode: schema.type === 'array' ? false : undefined, schema };
}

export function pathParameter(name: string, schema: JsonSchema, description?: string): OpenApiObject {
  return { name, in: 'path', required: true, description, schema };
}

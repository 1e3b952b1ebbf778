import { relationsOf, type Model, type Schema } from '#schema';
import { aggregateOperation } from './aggregate.ts';
import { ApiDefinitions } from './api-definitions.ts';
import { BATCH_SECTION } from './batch.ts';
import { commonResponses, HEADERS, PARAMETERS, PROBLEM_SCHEMA, responsesWith } from './common.ts';
import { historyOperation } from './history.ts';
import { TOKEN_OPTIONAL, type OpenApiObject, type Section } from './operation.ts';
import { collectionOperations, recordOperations } from './records.ts';
import { relationOperations } from './relations.ts';

export interface ApiOptions {
  /** Routes that do not come from the schema. Their tags hold a space, which a model's name cannot. */
  readonly sections?: readonly Section[];
  /** Describe this tag alone, with related records as plain objects. */
  readonly tag?: string;
}

export interface Publication {
  readonly title: string;
  readonly version: string;
  readonly serverUrl: string;
}

const BEARER = { type: 'http', scheme: 'bearer', description: 'An access token, an API key or a service key.' };
const ANY_PROBLEM = commonResponses('default');

/** The members of an OpenAPI document that differ between tenants on one schema. */
export function openApiHead({ title, version, serverUrl }: Publication): OpenApiObject {
  return { openapi: '3.1.0', info: { title, version }, servers: [{ url: serverUrl }] };
}

export function openApiTags(schema: Schema, sections: readonly Section[] = []): string[] {
  return [...schema.models.keys(), ...[BATCH_SECTION, ...sections].map(({ tag }) => tag)];
}

/** All the other members. */
export function openApiBody(schema: Schema, { sections = [], tag: only }: ApiOptions = {}): OpenApiObject {
  const definitions = new ApiDefinitions(schema, only !== undefined);
  const isWanted = (tag: string): boolean => only === undefined || tag === only;
  const wanted = [
    ...[...schema.models.values()]
      .filter(({ name }) => isWanted(name))
      .map((model) => modelSection(definitions, model)),
    ...[BATCH_SECTION, ...sections].filter(({ tag }) => isWanted(tag)),
  ];
  const responses = responsesWith(definitions.refer('Terrace.Problem', () => PROBLEM_SCHEMA));
  return {
    security: TOKEN_OPTIONAL,
    tags: wanted.map(({ tag, description }) => ({ name: tag, description })),
    paths: pathsOf(wanted),
    components: {
      securitySchemes: { bearer: BEARER },
      parameters: { ...PARAMETERS, ...definitions.parameters.buildAll() },
      headers: HEADERS,
      responses,
      schemas: definitions.buildAll(),
    },
  };
}

function modelSection(definitions: ApiDefinitions, model: Model): Section {
  return {
    tag: model.name,
    description: model.doc,
    operations: [
      ...collectionOperations(definitions, model),
      ...recordOperations(definitions, model),
      aggregateOperation(definitions, model),
      ...(model.audit ? [historyOperation(definitions, model)] : []),
      ...relationsOf(model).flatMap((relation) => relationOperations(definitions, model, relation)),
    ],
  };
}

function pathsOf(sections: readonly Section[]): OpenApiObject {
  const paths: Record<string, Record<string, OpenApiObject>> = {};
  for (const { tag, operations } of sections) {
    for (const { method, path, responses, ...operation } of operations) {
      (paths[path] ??= {})[method] = { tags: [tag], ...operation, responses: { ...responses, ...ANY_PROBLEM } };
    }
  }
  return paths;
}

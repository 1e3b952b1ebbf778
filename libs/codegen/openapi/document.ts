import { relationsOf, type Model, type Schema } from '#schema';
import { stringifyJson } from '#values';
import type { Components } from '../json-schema/definitions.ts';
import { aggregateOperation } from './aggregate.ts';
import { ApiDefinitions } from './api-definitions.ts';
import { BATCH_SECTION } from './batch.ts';
import { commonResponses, HEADERS, PARAMETERS, PROBLEM_SCHEMAS, RESPONSES } from './common.ts';
import { historyOperation } from './history.ts';
import { TOKEN_OPTIONAL, type OpenApiObject, type Section } from './operation.ts';
import { PERMISSIONS_SECTION } from './permissions.ts';
import { PROCEDURES_TAG, proceduresSection } from './procedures.ts';
import { collectionOperations, recordOperations } from './records.ts';
import { relationOperations } from './relations.ts';
import { TRANSFER_SECTION } from './transfer.ts';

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
const COMMON_SECTIONS = [TRANSFER_SECTION, BATCH_SECTION, PERMISSIONS_SECTION];
const ANY_PROBLEM = commonResponses('default');

export function openApiTags(schema: Schema, sections: readonly Section[] = []): string[] {
  const procedures = schema.procedures.size > 0 ? [PROCEDURES_TAG] : [];
  return [...schema.models.keys(), ...procedures, ...[...COMMON_SECTIONS, ...sections].map(({ tag }) => tag)];
}

/** The start of an OpenAPI document's text, which is all that differs between tenants on one schema. */
export function openApiHead({ title, version, serverUrl }: Publication): string {
  return `{${membersText({ openapi: '3.1.0', info: { title, version }, servers: [{ url: serverUrl }] })},`;
}

/** The rest of the text. It comes in small pieces, so that a server can do other work between them. */
export function* openApiBody(schema: Schema, { sections = [], tag: only }: ApiOptions = {}): Generator<string> {
  const definitions = new ApiDefinitions(schema, only !== undefined);
  const tags: OpenApiObject[] = [];
  const isWanted = (tag: string): boolean => only === undefined || tag === only;
  const sectionText = (section: Section): string => {
    tags.push({ name: section.tag, description: section.description });
    return (tags.length > 1 ? ',' : '') + membersText(pathsOf(section));
  };

  yield '"paths":{';
  for (const model of schema.models.values()) {
    if (isWanted(model.name)) yield sectionText(modelSection(definitions, model));
  }
  if (schema.procedures.size > 0 && isWanted(PROCEDURES_TAG)) yield sectionText(proceduresSection(definitions));
  for (const section of [...COMMON_SECTIONS, ...sections]) if (isWanted(section.tag)) yield sectionText(section);
  yield `},${membersText({ tags, security: TOKEN_OPTIONAL })},"components":{`;

  yield membersText({ securitySchemes: { bearer: BEARER }, headers: HEADERS, responses: RESPONSES });
  yield* componentsText('parameters', PARAMETERS, definitions.parameters);
  // Last, because everything before refers to more of them.
  yield* componentsText('schemas', PROBLEM_SCHEMAS, definitions);
  yield '}}';
}

function membersText(object: OpenApiObject): string {
  return stringifyJson(object).slice(1, -1);
}

function* componentsText(kind: string, common: OpenApiObject, components: Components): Generator<string> {
  yield `,"${kind}":{${membersText(common)}`;
  for (const [name, part] of components.buildAll()) yield `,${membersText({ [name]: part })}`;
  yield '}';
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

function pathsOf({ tag, operations }: Section): OpenApiObject {
  const paths: Record<string, Record<string, OpenApiObject>> = {};
  for (const { method, path, responses, ...operation } of operations) {
    (paths[path] ??= {})[method] = { tags: [tag], ...operation, responses: { ...responses, ...ANY_PROBLEM } };
  }
  return paths;
}

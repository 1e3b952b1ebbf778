import { schemaBreaks, type Direction } from './json-schemas.fixture.ts';

/** The operations of an OpenAPI document by method and path, and its shared answers by name. */
export type Operations = Record<string, unknown>;

const PROSE = new Set(['summary', 'description', 'tags']);

/** Leaves out prose. An operation's `description` stays, as `access`, since it says who may call. */
export function operationsOf({ paths, components }): Operations {
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => [
      `${method.toUpperCase()} ${path}`,
      { access: operation.description, ...operation },
    ]),
  );
  const answers = Object.entries(components.responses).map(([name, shared]) => [name, { responses: { any: shared } }]);
  // A property that is named like prose holds a schema, which is no text.
  const withoutProse = (key, value) =>
    PROSE.has(key) && (typeof value === 'string' || Array.isArray(value)) ? undefined : value;
  return JSON.parse(JSON.stringify(Object.fromEntries([...operations, ...answers]), withoutProse));
}

export function apiBreaks(before: Operations, after: Operations): string[] {
  return Object.entries(before).flatMap(([name, operation]) =>
    after[name] ? operationBreaks(operation, after[name]).map((fault) => `${name}: ${fault}`) : `${name} is removed`,
  );
}

function operationBreaks(before, after): string[] {
  const isNowPublic = after.security?.length === 0;
  return [
    ...(before.operationId === after.operationId ? [] : ['its operationId has changed']),
    ...(before.access === after.access || isNowPublic ? [] : ['who may call it has changed']),
    ...['path', 'query', 'header'].flatMap((place) =>
      schemaBreaks(parametersIn(before, place), parametersIn(after, place), 'input', place),
    ),
    ...(after.requestBody?.required && !before.requestBody?.required ? ['a body is now required'] : []),
    ...contentBreaks(before.requestBody, after.requestBody, 'input', 'body'),
    ...Object.entries(before.responses).flatMap(([status, response]) =>
      after.responses[status]
        ? contentBreaks(response, after.responses[status], 'output', status)
        : `it no longer answers ${status}`,
    ),
    ...('202' in after.responses && !('202' in before.responses) ? ['it may now answer before it is done'] : []),
  ];
}

/** As the properties of one object, so that the rules for a body hold for them too. */
function parametersIn({ parameters = [] }, place: string) {
  const there = parameters.filter((parameter) => parameter.in === place);
  return {
    type: 'object',
    properties: Object.fromEntries(there.map(({ name, schema }) => [name, schema])),
    required: there.filter(({ required }) => required).map(({ name }) => name),
  };
}

function contentBreaks(before, after, direction: Direction, at: string): string[] {
  return Object.entries(before?.content ?? {}).flatMap(([type, { schema = {} }]) => {
    const now = after?.content?.[type];
    return now ? schemaBreaks(schema, now.schema ?? {}, direction, at) : `${at} is no longer ${type}`;
  });
}

import { stringifyJson } from '../../api/json.ts';
import { shellWord } from '../../kit/format.ts';
import { objectIn, type JsonSchema, type OpenApiDocument, type Route } from './openapi.ts';

const JSON_TYPE = 'application/json';
const FILE = 'FILE';

export interface Example {
  readonly method: string;
  readonly url: string;
  readonly needsToken: boolean;
  readonly contentType: string | undefined;
  /** Absent where the body is a file. */
  readonly json: string | undefined;
  readonly answersJson: boolean;
}

export function exampleOf(document: OpenApiDocument, tenantUrl: string, route: Route): Example {
  const { method, path, parameters, requestBody, responses, security } = route;
  const [contentType, media] = Object.entries(requestBody?.content ?? {})[0] ?? [];
  const required = parameters.filter((parameter) => parameter.in === 'query' && parameter.required);
  // A change of many records is refused without a filter. This one is no expression, so that it cannot run by accident.
  const isOfMany = method !== 'GET' && parameters.some(({ name }) => name === 'where');
  const query = [
    ...required.map(({ name }) => `${name}=${placeholder(name)}`),
    ...(isOfMany ? ['where=CONDITION'] : []),
  ];
  return {
    method,
    url:
      tenantUrl +
      path.replaceAll(/\{(\w+)\}/g, (_, name: string) => placeholder(name)) +
      (query.length > 0 ? `?${query.join('&')}` : ''),
    needsToken: security?.length !== 0,
    contentType: contentType?.includes('*') ? 'application/octet-stream' : contentType,
    json:
      contentType === JSON_TYPE
        ? stringifyJson(media?.example ?? sample(document, media?.schema ?? {}, ''), 2)
        : undefined,
    answersJson: Object.entries(responses).some(
      ([status, { content }]) => status.startsWith('2') && content?.[JSON_TYPE],
    ),
  };
}

function placeholder(name: string): string {
  return name.replaceAll(/[A-Z]/g, '_$&').toUpperCase();
}

/** For the routes whose bodies do not come from the schema, and so are shallow. */
function sample(document: OpenApiDocument, schema: JsonSchema, name: string): unknown {
  const { type, properties = {}, required = [], examples, enum: choices } = objectIn(document, schema);
  const listed = examples ?? choices;
  if (listed) return listed[0];
  if (type === 'array') return [];
  if (type === 'boolean') return false;
  if (type === 'integer' || type === 'number') return 1;
  if (name !== '') return type === 'object' ? {} : name === 'email' ? 'user@example.com' : placeholder(name);
  return Object.fromEntries(required.map((key) => [key, sample(document, properties[key] ?? {}, key)]));
}

export function asCurl({ method, url, needsToken, contentType, json }: Example): string {
  return [
    `curl ${method === 'GET' ? '' : `-X ${method} `}${shellWord(url)}`,
    needsToken && '-H "Authorization: Bearer $TOKEN"',
    contentType && `-H ${shellWord(`Content-Type: ${contentType}`)}`,
    contentType && (json === undefined ? `--data-binary @${FILE}` : `-d ${shellWord(json)}`),
  ]
    .filter(Boolean)
    .join(' \\\n  ');
}

export function asFetch({ method, url, needsToken, contentType, json, answersJson }: Example): string {
  const headers = [
    needsToken && 'Authorization: `Bearer ${token}`',
    contentType && `"Content-Type": ${JSON.stringify(contentType)}`,
  ].filter(Boolean);
  const options = [
    method !== 'GET' && `method: "${method}"`,
    headers.length > 0 && `headers: { ${headers.join(', ')} }`,
    contentType && `body: ${json === undefined ? 'file' : `JSON.stringify(${json.replaceAll('\n', '\n  ')})`}`,
  ].filter(Boolean);
  const init = options.length > 0 ? `, {\n${options.map((option) => `  ${option},\n`).join('')}}` : '';
  return `const response = await fetch(${JSON.stringify(url)}${init});${answersJson ? '\nconst result = await response.json();' : ''}`;
}

import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { describeIssue, FIELD_PARSING, invalidFields, itemAt, Problem, type ProblemItem } from '#problem';
import { scanJson } from '#values';
import { BODY_DEPTH, BODY_VALUES, REPORTED_FIELDS } from '../limits.ts';
import type { EndpointSpec } from './endpoint.ts';

const JSON_MEDIA_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i;
const UTF8 = new TextDecoder();
const NOTHING = z.strictObject({});

/** A `true` or `false` in a query string. */
export const flag = z.stringbool({ truthy: ['true', '1', ''], falsy: ['false', '0'], error: 'must be true or false' });

export function parseParams(spec: EndpointSpec, params: unknown): unknown {
  const result = (spec.params ?? z.object({})).safeParse(params);
  if (result.success && unstorable(params, []).length === 0) return result.data;
  throw new Problem('not_found', 'There is nothing with that id.');
}

const querySchemas = new WeakMap<EndpointSpec, z.ZodObject>();

/** The endpoint's own parameters and `wait`, and no others. */
export function querySchema(spec: EndpointSpec): z.ZodObject {
  const schema = querySchemas.get(spec) ?? z.strictObject({ ...spec.query?.shape, wait: flag.optional() });
  querySchemas.set(spec, schema);
  return schema;
}

export function parseQuery(spec: EndpointSpec, url: string): { query: unknown; wait: boolean } {
  const schema = querySchema(spec);
  const given = new Map<string, string>();
  for (const pair of /\?(.*)/s.exec(url)?.[1]?.split('&').filter(Boolean) ?? []) {
    const [rawName = '', ...rawValue] = pair.split('=');
    const name = decode(rawName, rawName);
    if (!Object.hasOwn(schema.shape, name)) {
      const detail = `There is no parameter "${name}". This route takes: ${Object.keys(schema.shape).join(', ')}.`;
      throw new Problem('unknown_parameter', detail, { errors: [{ field: name, code: 'unknown', message: detail }] });
    }
    if (given.has(name)) throw badParameters([{ field: name, code: 'repeated', message: 'may be given only once' }]);
    given.set(name, decode(rawValue.join('='), name));
  }
  const { wait, ...query } = check(schema, Object.fromEntries(given), badParameters);
  return { query, wait: wait === true };
}

function decode(text: string, field: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    throw badParameters([{ field, code: 'invalid_text', message: 'is not percent-encoded UTF-8' }]);
  }
}

function badParameters(errors: readonly ProblemItem[]): Problem {
  return new Problem('invalid_parameter', invalidFields(errors).message, { errors });
}

export function decodeBody(body: unknown, contentType: string | undefined): string {
  if (!Buffer.isBuffer(body)) return '';
  if (contentType !== undefined && !JSON_MEDIA_TYPE.test(contentType)) {
    throw new Problem('unsupported_media_type', 'Send the body as JSON, with "Content-Type: application/json".');
  }
  if (!isUtf8(body)) throw new Problem('malformed_body', 'The body is not UTF-8.');
  const text = UTF8.decode(body);
  scanJson(text, { depth: BODY_DEPTH, values: BODY_VALUES });
  return text;
}

/** No body counts as `{}`. */
export function parseJson(text: string): unknown {
  try {
    return text === '' ? {} : JSON.parse(text);
  } catch {
    // The parser's message quotes the text, which may hold a password.
    throw new Problem('malformed_body', 'The body is not valid JSON.');
  }
}

export function parseBody({ body = NOTHING }: EndpointSpec, value: unknown): unknown {
  const isPlainObject = body instanceof z.ZodObject && body.def.catchall === undefined;
  return check(isPlainObject ? body.strict() : body, value, invalidFields);
}

function check<Output>(schema: z.ZodType<Output>, value: unknown, refuse: (errors: ProblemItem[]) => Problem): Output {
  const faults = unstorable(value, []);
  const result = schema.safeParse(value, FIELD_PARSING);
  if (result.success && faults.length === 0) return result.data;
  throw refuse([...faults, ...(result.error?.issues.flatMap(describeIssue) ?? [])].slice(0, REPORTED_FIELDS.max));
}

/** Finds the text, in keys and values, that PostgreSQL cannot hold. */
function unstorable(value: unknown, path: readonly string[]): ProblemItem[] {
  if (typeof value === 'string') {
    if (value.includes('\0')) return [itemAt(path, 'invalid_text', 'must not contain the NUL character')];
    return value.isWellFormed() ? [] : [itemAt(path, 'invalid_text', 'must be valid Unicode, with no lone surrogate')];
  }
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) => {
    const inner = [...path, key];
    return [...unstorable(key, inner), ...unstorable(member, inner)];
  });
}

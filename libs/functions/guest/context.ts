import { log } from './globals.ts';
import { decode, encode } from './json.ts';
import { natives } from './natives.ts';
import { request } from './requests.ts';

interface Fetched {
  readonly status: number;
  readonly headers: readonly [string, string][];
  readonly body: string;
}

/** What each method of a model calls its arguments. */
const METHODS: Readonly<Record<string, readonly string[]>> = {
  get: ['id', 'options'],
  list: ['options'],
  first: ['options'],
  count: ['options'],
  aggregate: ['options'],
  create: ['data', 'options'],
  upsert: ['data', 'options'],
  update: ['id', 'data', 'options'],
  updateMany: ['options', 'data'],
  delete: ['id', 'options'],
  deleteMany: ['options'],
  restore: ['id', 'options'],
  link: ['id', 'relation', 'relatedId'],
  unlink: ['id', 'relation', 'relatedId'],
};

/** What `fail` was given for each error that it threw. */
export const refusals = new WeakMap<object, object>();

/** It only puts names to arguments: the host checks them all. `facts` are `auth`, `event` and the like. */
export function contextOf(facts: object): object {
  return {
    ...facts,
    db: models('db'),
    serviceDb: models('serviceDb'),
    log,
    fail,
    fetch: (url: unknown, options?: { body?: unknown }) =>
      request('fetch', { url: String(url), options: withTextBody(options) }, (value) => responseOf(value as Fetched)),
    enqueue: (job: unknown, args?: unknown, options?: unknown) => request('enqueue', { job, args, options }),
    secrets: { get: (name: unknown) => request('secrets.get', { name }) },
    mail: { send: (mail: unknown) => request('mail.send', { mail }) },
    cache: {
      get: (key: unknown) => request('cache.get', { key }),
      set: (key: unknown, value: unknown, options?: unknown) => request('cache.set', { key, value, options }),
      increment: (key: unknown, options?: unknown) => request('cache.increment', { key, options }),
      delete: (key: unknown) => request('cache.delete', { key }),
    },
    hash,
  };
}

function models(operation: string): object {
  const methodsOf = (model: string): object =>
    Object.fromEntries(
      Object.entries(METHODS).map(([method, names]) => [
        method,
        (...values: unknown[]) => {
          const given = Object.fromEntries(names.map((name, index) => [name, values[index]]));
          requireFilters(given.options);
          return request(operation, { model, method, ...given });
        },
      ]),
    );
  return new Proxy({}, { get: (_target, model) => (typeof model === 'string' ? methodsOf(model) : undefined) });
}

/** Any other option is a filter, as it is in a URL. */
const NO_FILTER =
  /^(where|search|trash|sort|fields|include|limit|offset|cursor|count|onConflict|purge|groupBy|sum|avg|min|max|having)(\[|$)/;

function requireFilters(options: unknown): void {
  const entries = Object.entries(options ?? {});
  requireValues(Object.fromEntries(entries.filter(([name]) => !NO_FILTER.test(name))), 'options');
  requireValues((options as { where?: unknown } | undefined)?.where, 'where');
}

/** JSON would drop a filter without a value, and so widen the query. */
function requireValues(filters: unknown, path: string): void {
  if (typeof filters !== 'object' || filters === null) return;
  for (const [name, value] of Object.entries(filters)) {
    if (['undefined', 'function', 'symbol'].includes(typeof value))
      throw new TypeError(`${path}.${name} has no value.`);
    requireValues(value, `${path}.${name}`);
  }
}

function withTextBody(options: { body?: unknown } | undefined): object | undefined {
  const body = options?.body;
  if (typeof body !== 'object' || body === null) return options;
  return { ...options, body: natives.unmarkNumbers(encode(body)), isJson: true };
}

function responseOf({ status, headers, body }: Fetched): object {
  const byName = new Map(headers);
  return {
    ok: status >= 200 && status < 300,
    status,
    headers: { get: (name: string) => byName.get(name.toLowerCase()) ?? null },
    text: () => Promise.resolve(body),
    json: () => new Promise((resolve) => resolve(decode(natives.markNumbers(body)))),
  };
}

function hash(
  algorithm: string,
  text: unknown,
  { key, encoding = 'hex' }: { key?: unknown; encoding?: string } = {},
): string {
  return natives.hash(algorithm, encode(text), key === undefined ? '' : encode(key), encoding);
}

function fail(status: unknown, message: unknown, options?: object): never {
  const error = Object.assign(new Error(String(message)), { status });
  refusals.set(error, { ...options, status, message });
  throw error;
}

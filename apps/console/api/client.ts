import { ApiError, refusalOf } from './api-error.ts';
import { parseJson, stringifyJson } from './json.ts';

export type Query = Readonly<Record<string, string | number | boolean | null | undefined>> | URLSearchParams;

export interface RequestOptions {
  readonly query?: Query;
  readonly signal?: AbortSignal;
  readonly headers?: Readonly<Record<string, string>>;
  /** A Blob goes as it is, and anything else as JSON. */
  readonly body?: unknown;
}

/** Throws an `ApiError` unless the answer is a success. */
export type Send = (method: string, path: string, options?: RequestOptions) => Promise<Response>;

export interface Client {
  readonly fetch: Send;
  readonly get: <T>(path: string, options?: RequestOptions) => Promise<T>;
  readonly post: <T>(path: string, body?: unknown, options?: RequestOptions) => Promise<T>;
  readonly put: <T>(path: string, body?: unknown, options?: RequestOptions) => Promise<T>;
  readonly patch: <T>(path: string, body?: unknown, options?: RequestOptions) => Promise<T>;
  readonly delete: <T>(path: string, options?: RequestOptions) => Promise<T>;
}

export function createClient(send: Send): Client {
  async function json<T>(method: string, to: string, options?: RequestOptions): Promise<T> {
    const text = await (await send(method, to, options)).text();
    return (text ? parseJson(text) : undefined) as T;
  }
  return {
    fetch: send,
    get: (to, options) => json('GET', to, options),
    post: (to, body, options) => json('POST', to, { ...options, body }),
    put: (to, body, options) => json('PUT', to, { ...options, body }),
    patch: (to, body, options) => json('PATCH', to, { ...options, body }),
    delete: (to, options) => json('DELETE', to, options),
  };
}

/** A template tag that percent-encodes each value. */
export function path(parts: TemplateStringsArray, ...values: readonly (string | number)[]): string {
  return String.raw({ raw: parts }, ...values.map((value) => encodeURIComponent(value)));
}

/** Without the `?`. Of a record, empty values are left out. */
export function queryString(query: Query = {}): string {
  if (query instanceof URLSearchParams) return query.toString();
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null && value !== '');
  return new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
}

export async function request(method: string, url: string, options: RequestOptions = {}): Promise<Response> {
  const { body, signal } = options;
  const asJson = body !== undefined && !(body instanceof Blob);
  const headers = new Headers(options.headers);
  if (asJson && !headers.has('content-type')) headers.set('content-type', 'application/json');
  const search = queryString(options.query);
  const target = search ? `${url}${url.includes('?') ? '&' : '?'}${search}` : url;
  let response: Response;
  try {
    response = await fetch(target, { method, headers, signal, body: asJson ? stringifyJson(body) : body });
  } catch (error) {
    if (signal?.aborted) throw error;
    const detail = `${new URL(url, location.href).host} did not answer. Check your connection, and try again.`;
    throw new ApiError({ status: 0, code: 'unreachable', detail });
  }
  if (!response.ok) throw refusalOf(response.status, await response.text().catch(() => ''));
  return response;
}

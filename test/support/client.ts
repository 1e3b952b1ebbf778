import { request, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';

export type RequestHeaders = Readonly<Record<string, string>>;

export interface Response<Body = unknown> {
  readonly status: number;
  /** Read as `headers.etag` or as `headers.get('etag')`. */
  readonly headers: IncomingMessage['headers'] & { get(name: string): string | null };
  /** Decompressed. */
  readonly text: string;
  /** The parsed text, when it is JSON. */
  readonly body: Body;
}

type Method = <Body>(path: string, body?: unknown, headers?: RequestHeaders) => Promise<Response<Body>>;

/**
 * Sends what it is given, which `fetch` would not: any header, and a path that is not normalised. A string or Buffer
 * body goes as it is, and anything else as JSON.
 */
export class Client {
  readonly url: string;
  readonly token: string | undefined;
  readonly get: Method = (...args) => this.request('GET', ...args);
  readonly post: Method = (...args) => this.request('POST', ...args);
  readonly put: Method = (...args) => this.request('PUT', ...args);
  readonly patch: Method = (...args) => this.request('PATCH', ...args);
  readonly delete: Method = (...args) => this.request('DELETE', ...args);

  constructor(url: string, token?: string) {
    this.url = url;
    this.token = token;
  }

  /** The same URL, with other credentials. */
  as(token: string | undefined): Client {
    return new Client(this.url, token);
  }

  async request<Body>(method: string, path: string, body?: unknown, headers?: RequestHeaders): Promise<Response<Body>> {
    const payload = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const target = (new URL(this.url).pathname.replace(/\/$/, '') + path).replace(/[^!-~]+|#/g, encodeURIComponent);
    const allHeaders = {
      ...(this.token !== undefined && { authorization: `Bearer ${this.token}` }),
      ...(body !== undefined && { 'content-type': 'application/json', 'content-length': Buffer.byteLength(payload) }),
      ...headers,
    };
    const message = await new Promise<IncomingMessage>((resolve, reject) => {
      request(this.url, { method, path: target, headers: allHeaders }, resolve).on('error', reject).end(payload);
    });
    return read(message);
  }
}

async function read<Body>(message: IncomingMessage): Promise<Response<Body>> {
  const { headers, statusCode = 0 } = message;
  let bytes = await buffer(message);
  if (bytes.length > 0 && headers['content-encoding'] === 'gzip') bytes = gunzipSync(bytes);
  if (bytes.length > 0 && headers['content-encoding'] === 'br') bytes = brotliDecompressSync(bytes);
  const text = bytes.toString();
  const get = (name: string): string | null => headers[name.toLowerCase()]?.toString() ?? null;
  return {
    status: statusCode,
    headers: Object.defineProperty({ ...headers }, 'get', { value: get }) as Response['headers'],
    text,
    body: (text && /[/+]json\b/.test(headers['content-type'] ?? '') ? JSON.parse(text) : undefined) as Body,
  };
}

/** The body of a response that a test's set-up depends on. */
export async function succeeded<Body>(pending: Promise<Response<Body>>): Promise<Body> {
  const { status, text, body } = await pending;
  if (status >= 300) throw new Error(`A request that should have succeeded answered ${status}: ${text}`);
  return body;
}

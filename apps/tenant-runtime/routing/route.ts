import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import type { Upload } from '#http';
import type { Principal } from '#query';
import type { Tenant } from '../tenants/tenant.ts';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

export interface TenantRoute {
  readonly method: Method;
  /** Relative to the tenant, such as `/api/:model/:id`. A parameter is a whole segment. */
  readonly path: string;
  /**
   * - `public`: credentials are not looked at, and the principal is anonymous.
   * - `policy`: credentials are optional but must be valid; the handler or the schema's policies decide.
   * - `authenticated`: an anonymous caller gets 401.
   */
  readonly access: 'public' | 'policy' | 'authenticated';
  /** The handler is called before the body is read, whatever its Content-Type, and finds it in `call.upload`. */
  readonly streamsBody?: true;
  /** It changes nothing, although it is not a GET, and so is open to a read-only data token. */
  readonly onlyReads?: true | ((call: Call) => boolean);
  /** It runs again, with the new tenant, when it throws a database error and the schema turns out to have changed. */
  readonly handle: (call: Call) => Answer | Promise<Answer>;
}

export interface Call {
  readonly tenant: Tenant;
  readonly principal: Principal;
  readonly method: Method;
  /** What the tenant's paths start with in this request: `/t/{slug}`, or nothing. */
  readonly prefix: string;
  /** After the prefix and before the query, still percent-encoded. */
  readonly path: string;
  /** Still percent-encoded, because a composite id tells `,` from `%2C`. They are known to decode. */
  readonly params: Readonly<Record<string, string>>;
  /** Without the `?`, still percent-encoded. */
  readonly query: string;
  readonly headers: IncomingHttpHeaders;
  /** Undefined when there is none. */
  readonly body: Buffer | undefined;
  /** In place of `body`, for a route that `streamsBody`. */
  readonly upload?: Upload;
  /** The bearer token that the principal came from. */
  readonly token: string | undefined;
  readonly requestId: string;
  /** The caller's IP address, as told by trusted proxies. */
  readonly address: string;
}

export interface Answer {
  readonly status: number;
  /** JSON, unless `headers` has a `content-type`. */
  readonly body?: string | Buffer | Readable;
  /** Names are lower case. `cache-control` is `private, no-cache` unless given; `no-store` also stops compression. */
  readonly headers?: Readonly<Record<string, string>>;
}

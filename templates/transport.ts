export interface Tokens {
  accessToken: string;
  refreshToken: string;
}

/** Where a session outlives the page. With `localStorage` behind it, tabs share one session. */
export interface SessionStore {
  load(): Tokens | null | Promise<Tokens | null>;
  save(tokens: Tokens | null): unknown;
}

export interface ClientOptions {
  /** The tenant's, such as https://api.example.com/t/shop. */
  url: string;
  /** A service key, an API key or another provider's token. A session takes its place while there is one. */
  token?: string | (() => string | undefined | Promise<string | undefined>);
  /** In memory unless given. */
  session?: SessionStore;
  fetch?: typeof fetch;
}

export interface CallOptions {
  signal?: AbortSignal;
  /** Makes a write safe to send again. */
  idempotencyKey?: string;
  /** The `@version` or the ETag that the record must still have. */
  ifMatch?: string | number;
}

export interface Problem {
  status: number;
  code: string;
  detail: string;
  requestId?: string;
  errors?: { field?: string; code?: string; message: string }[];
  [member: string]: unknown;
}

export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly status: number;
  readonly code: string;
  readonly problem: Problem;
  readonly retryAfterSeconds: number | undefined;

  constructor(problem: Problem, retryAfterSeconds?: number) {
    super(problem.detail);
    this.status = problem.status;
    this.code = problem.code;
    this.problem = problem;
    this.retryAfterSeconds = retryAfterSeconds;
  }
}

export interface Sending extends CallOptions {
  json?: unknown;
  body?: Blob;
  headers?: { [name: string]: string };
  /** Send no token. */
  anonymous?: boolean;
}

export class Transport {
  readonly session: SessionStore;
  readonly fetch: typeof fetch;
  private readonly options: ClientOptions;
  private refreshing: Promise<void> | undefined;

  constructor(options: ClientOptions) {
    let held: Tokens | null = null;
    this.options = options;
    this.session = options.session ?? { load: () => held, save: (tokens) => (held = tokens) };
    this.fetch = (input, init) => (options.fetch ?? fetch)(input, init);
  }

  async json<Result>(method: string, path: string, sending?: Sending): Promise<Result> {
    const text = await (await this.send(method, path, sending)).text();
    return (text === '' ? undefined : JSON.parse(text)) as Result;
  }

  /** Throws an ApiError for a refusal. When a session's token is refused, it refreshes and tries once more. */
  async send(method: string, path: string, sending: Sending = {}): Promise<Response> {
    const tokens = sending.anonymous ? null : await this.session.load();
    try {
      return await this.attempt(method, path, sending, tokens);
    } catch (error) {
      if (!tokens || !(error instanceof ApiError) || !['token_expired', 'invalid_token'].includes(error.code))
        throw error;
      await (this.refreshing ??= this.refresh(tokens).finally(() => (this.refreshing = undefined)));
      const renewed = await this.session.load();
      if (!renewed) throw error;
      return this.attempt(method, path, sending, renewed);
    }
  }

  /** Another request or tab may have refreshed already, and using a refresh token twice can end its session. */
  private async refresh({ refreshToken }: Tokens): Promise<void> {
    const isCurrent = async (): Promise<boolean> => (await this.session.load())?.refreshToken === refreshToken;
    if (!(await isCurrent())) return;
    const fresh = await this.json<Tokens>('POST', '/auth/refresh', { json: { refreshToken }, anonymous: true }).catch(
      (error: unknown) => {
        if (error instanceof ApiError && error.status === 401) return null;
        throw error;
      },
    );
    if (await isCurrent()) await this.session.save(fresh && tokensOf(fresh));
  }

  private async attempt(method: string, path: string, sending: Sending, tokens: Tokens | null): Promise<Response> {
    const { json, idempotencyKey, ifMatch, signal = null } = sending;
    const { url, token } = this.options;
    const bearer = sending.anonymous
      ? undefined
      : (tokens?.accessToken ?? (typeof token === 'function' ? await token() : token));
    const headers = new Headers(sending.headers);
    if (bearer) headers.set('authorization', `Bearer ${bearer}`);
    if (json !== undefined) headers.set('content-type', 'application/json');
    if (idempotencyKey !== undefined) headers.set('idempotency-key', idempotencyKey);
    if (ifMatch !== undefined) headers.set('if-match', typeof ifMatch === 'number' ? `"${ifMatch}"` : ifMatch);
    const body = json === undefined ? (sending.body ?? null) : JSON.stringify(json, withBigInts);
    return accepted(await this.fetch(url.replace(/\/$/, '') + path, { method, headers, body, signal }));
  }
}

export function tokensOf({ accessToken, refreshToken }: Tokens): Tokens {
  return { accessToken, refreshToken };
}

export async function accepted(response: Response): Promise<Response> {
  if (response.ok) return response;
  const { status, headers } = response;
  const text = await response.text();
  const problem = headers.get('content-type')?.startsWith('application/problem+json')
    ? (JSON.parse(text) as Problem)
    : { status, code: 'unexpected_response', detail: `${status} ${text.slice(0, 200)}` };
  throw new ApiError(problem, Number(headers.get('retry-after')) || undefined);
}

/** JSON would turn NaN into null, and so clear a field. */
function withBigInts(name: string, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new TypeError(`${name} is ${value}.`);
  return typeof value === 'bigint' ? String(value) : value;
}

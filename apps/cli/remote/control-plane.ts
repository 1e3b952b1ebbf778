import { setTimeout as sleep } from 'node:timers/promises';
import { stringify } from 'lossless-json';
import { Refusal, type ProblemDocument } from '../terminal/failure.ts';
import { withProgress, type Report } from '../terminal/progress.ts';
import { exchange, Unreachable, type Answer } from './exchange.ts';

export interface Call {
  readonly query?: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly body?: object;
  /** What the progress indicator says is going on. */
  readonly doing?: string;
}

interface Operation {
  readonly id: string;
  readonly progress: { readonly message: string; readonly done?: number; readonly total?: number } | null;
  readonly result: object;
  readonly error: ProblemDocument | null;
  readonly finishedAt: string | null;
}

const LONGEST_POLL_MS = 1_000;
/** An operation outlives a restart of the control plane, so the command that follows it does too. */
const OUTAGE_MS = 60_000;

export class ControlPlane {
  readonly url: string;
  #token: string | undefined;
  readonly #renew: (() => Promise<string>) | undefined;

  /** `renew` gives a new token when this one is refused. */
  constructor(url: string, token?: string, renew?: () => Promise<string>) {
    this.url = url;
    this.#token = token;
    this.#renew = renew;
  }

  /** `path` is under `/v1`. Long work is followed to its end, and the answer is its result. */
  call<Body>(method: string, path: string, call: Call = {}): Promise<Answer<Body>> {
    return withProgress(call.doing ?? `Waiting for ${this.url}`, async (report) => {
      const answer = await this.#send<Body>(method, path, call);
      return answer.operation ? this.#follow<Body>(answer.body as Operation, report) : answer;
    });
  }

  async #send<Body>(method: string, path: string, call: Call): Promise<Answer<Body>> {
    try {
      return await this.#sendOnce<Body>(method, path, call);
    } catch (error) {
      if (!this.#renew || !(error instanceof Refusal) || error.problem.status !== 401) throw error;
      this.#token = await this.#renew();
      return this.#sendOnce(method, path, call);
    }
  }

  #sendOnce<Body>(method: string, path: string, { query = {}, body }: Call): Promise<Answer<Body>> {
    const url = new URL(`${this.url}/v1${path}`);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    const payload = stringify(body);
    const headers = {
      ...(this.#token && { authorization: `Bearer ${this.#token}` }),
      ...(payload && { 'content-type': 'application/json', 'content-length': Buffer.byteLength(payload) }),
    };
    return exchange(url, { method, headers }, payload);
  }

  async #follow<Body>(started: Operation, report: Report): Promise<Answer<Body>> {
    let operation = started;
    let heardAt = Date.now();
    for (let pause = 25; !operation.finishedAt; pause = Math.min(pause * 1.3, LONGEST_POLL_MS)) {
      await sleep(pause);
      try {
        operation = (await this.#send<Operation>('GET', `/operations/${started.id}`, {})).body;
        heardAt = Date.now();
      } catch (cause) {
        const passing = cause instanceof Unreachable || (cause instanceof Refusal && cause.problem.status === 503);
        if (passing && Date.now() - heardAt < OUTAGE_MS) continue;
        throw new Error(`Lost track of operation ${started.id}, which goes on without this command.`, { cause });
      }
      const { message, done = 0, total } = operation.progress ?? {};
      if (message) report(total ? `${message}, ${done} of ${total}` : message);
    }
    if (operation.error) throw new Refusal(operation.error);
    return { operation: false, body: operation.result as Body, text: JSON.stringify(operation.result) };
  }
}

/** The path of a tenant, or of something in it. */
export function tenantPath(...segments: readonly string[]): string {
  // A URL would take these for "here" and "up", and the request would reach some other resource.
  const odd = segments.find((segment) => /^\.{0,2}$/.test(segment));
  if (odd !== undefined) throw new Error(`"${odd}" is not a name or an id.`);
  return `/tenants/${segments.map(encodeURIComponent).join('/')}`;
}

import { setTimeout as sleep } from 'node:timers/promises';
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
  readonly #token: string | undefined;

  constructor(url: string, token?: string) {
    this.url = url;
    this.#token = token;
  }

  /** `path` is under `/v1`. Long work is followed to its end, and the answer is its result. */
  call<Body>(method: string, path: string, call: Call = {}): Promise<Answer<Body>> {
    return withProgress(call.doing ?? `Waiting for ${this.url}`, async (report) => {
      const answer = await this.#send<Body>(method, path, call);
      return answer.status === 202 ? this.#follow<Body>(answer.body as Operation, report) : answer;
    });
  }

  #send<Body>(method: string, path: string, { query = {}, body }: Call): Promise<Answer<Body>> {
    const url = new URL(`${this.url}/v1${path}`);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    const payload = body && JSON.stringify(body);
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
    return { status: 200, body: operation.result as Body, text: JSON.stringify(operation.result) };
  }
}

/** The path of a tenant, or of something in it. */
export function tenantPath(...segments: readonly string[]): string {
  // A URL would take these for "here" and "up", and the request would reach some other resource.
  const odd = segments.find((segment) => /^\.{0,2}$/.test(segment));
  if (odd !== undefined) throw new Error(`"${odd}" is not a name or an id.`);
  return `/tenants/${segments.map(encodeURIComponent).join('/')}`;
}

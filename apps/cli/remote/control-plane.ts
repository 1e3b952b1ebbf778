import { createReadStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { stringify } from 'lossless-json';
import { Refusal, type ProblemDocument } from '../terminal/failure.ts';
import type { Actor } from '../terminal/output.ts';
import { describeProgress, withProgress, type Progress, type Report } from '../terminal/progress.ts';
import { openDownload, readAnswer, searchOf, send, Unreachable, type Answer, type Query } from './exchange.ts';

export interface Call {
  readonly query?: Query;
  readonly body?: object;
  /** Sent in the place of a JSON body. */
  readonly file?: { readonly path: string; readonly size: number; readonly type: string };
  readonly headers?: Readonly<Record<string, string>>;
  /** What the progress indicator says is going on. */
  readonly doing?: string;
}

export interface Operation {
  readonly id: string;
  readonly kind: string;
  readonly status: string;
  readonly tenantId: string | null;
  readonly actor: Actor;
  readonly attempts: number;
  readonly createdAt: string;
  readonly progress: Progress | null;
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

  /** Waits for an operation that something else began, and gives its result. */
  follow<Body>(id: string): Promise<Answer<Body>> {
    return withProgress(`Waiting for ${id}`, async (report) => {
      const { body } = await this.#send<Operation>('GET', pathOf('operations', id), {});
      return this.#follow<Body>(body, report);
    });
  }

  download(path: string, call: Call = {}): Promise<Readable> {
    return this.#renewing(async () => openDownload(...(await this.#request('GET', path, call))));
  }

  #send<Body>(method: string, path: string, call: Call): Promise<Answer<Body>> {
    return this.#renewing(async () => readAnswer<Body>(...(await this.#request(method, path, call))));
  }

  async #renewing<Result>(attempt: () => Promise<Result>): Promise<Result> {
    try {
      return await attempt();
    } catch (error) {
      if (!this.#renew || !(error instanceof Refusal) || error.problem.status !== 401) throw error;
      this.#token = await this.#renew();
      return attempt();
    }
  }

  async #request(
    method: string,
    path: string,
    { query, body, file, headers: more }: Call,
  ): Promise<[URL, IncomingMessage]> {
    const url = new URL(`${this.url}/v1${path}`);
    url.search = searchOf(query).toString();
    const payload = stringify(body);
    const headers = {
      ...(this.#token && { authorization: `Bearer ${this.#token}` }),
      ...(payload && { 'content-type': 'application/json', 'content-length': Buffer.byteLength(payload) }),
      ...(file && { 'content-type': file.type, 'content-length': file.size }),
      ...more,
    };
    return [url, await send(url, { method, headers }, file ? createReadStream(file.path) : payload)];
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
      if (operation.progress) report(describeProgress(operation.progress));
    }
    if (operation.error) throw new Refusal(operation.error);
    return { operation: false, body: operation.result as Body, text: JSON.stringify(operation.result) };
  }
}

/** The path of a tenant, or of something in it. */
export function tenantPath(...segments: readonly string[]): string {
  return pathOf('tenants', ...segments);
}

export function pathOf(...segments: readonly string[]): string {
  // A URL would take these for "here" and "up", and the request would reach some other resource.
  const odd = segments.find((segment) => /^\.{0,2}$/.test(segment));
  if (odd !== undefined) throw new Error(`"${odd}" is not a name or an id.`);
  return `/${segments.map(encodeURIComponent).join('/')}`;
}

import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import type { Client, Response } from '../../test/support/index.ts';
import type { CheckName, Finding } from '../findings.ts';

const RETRY_MS = { first: 50, longest: 1000 };

export interface Ask {
  readonly method: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  readonly path: string;
  readonly body?: unknown;
  readonly id?: string;
  readonly key?: string;
}

/** The status is 0 when no answer came. */
export type Answer<Body = unknown> = Pick<Response<Body>, 'status' | 'text' | 'body'> & { readonly isReplay: boolean };

/** Every request of the run's clients passes here, and is held to what any answer must keep. */
export class Traffic {
  readonly findings: Finding[] = [];
  readonly statuses = new Map<number, number>();
  replays = 0;
  /** While it is set, even a 503 or a lost connection is a finding. */
  mustBeFlawless = false;

  constructor(private readonly signal: AbortSignal) {}

  get requests(): number {
    return [...this.statuses.values()].reduce((sum, count) => sum + count, 0);
  }

  report(check: CheckName, text: string): void {
    this.findings.push({ check, text });
  }

  async send<Body>(client: Client, { method, path, body, id = randomUUID(), key }: Ask): Promise<Answer<Body>> {
    this.signal.throwIfAborted();
    const sent = { 'x-request-id': id, ...(key !== undefined && { 'idempotency-key': key }) };
    const { status, text, headers, ...rest } = await client
      .request<Body>(method, path, body, sent)
      .catch((error: unknown) => ({ status: 0, text: String(error), body: undefined as Body, headers: undefined }));
    const answer = { status, text, body: rest.body, isReplay: headers?.['idempotent-replayed'] === 'true' };
    this.statuses.set(status, (this.statuses.get(status) ?? 0) + 1);
    if (answer.isReplay) this.replays++;

    const what = `${method} ${new URL(client.url).pathname}${path} (request ${id}) got ${status}`;
    if (status >= 500 && !isPassing(answer)) this.report('answers', `${what}: ${text}`);
    if (status === 503 && !headers?.['retry-after']) this.report('answers', `${what} with no Retry-After`);
    if (this.mustBeFlawless && isPassing(answer)) this.report('rolling', `${what}: ${text}`);
    return answer;
  }

  /** Sends it until there is an answer that is not an outage's. */
  async insist<Body>(client: Client, ask: Ask): Promise<Answer<Body>> {
    for (let pause = RETRY_MS.first; ; pause = Math.min(pause * 2, RETRY_MS.longest)) {
      const answer = await this.send<Body>(client, ask);
      if (!isPassing(answer) && answer.status !== 500) return answer;
      await delay(pause, undefined, { signal: this.signal });
    }
  }
}

/** The connection broke, before the balancer or behind it, or the server asked for another try. */
export function isPassing({ status }: Answer): boolean {
  return status === 0 || status === 502 || status === 503;
}

/** Any other 503 promises that nothing was written. */
export function leavesDoubt(answer: Answer): boolean {
  return answer.status === 503 ? answer.text.includes('may or may not') : isPassing(answer) || answer.status >= 500;
}

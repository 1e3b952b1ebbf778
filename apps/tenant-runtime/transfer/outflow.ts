import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { enforce, limitExceeded, Problem, type Limit } from '#problem';

/** Small enough that a slow receiver is still seen to be reading. */
const SLICE_BYTES = 64 * 1024;
/** For the last words of a failed export to reach the socket before it is cut. */
const PARTING_MS = 100;

/** A response's body that is written no faster than it is read, and not for ever. */
export class Outflow {
  readonly body = new PassThrough();
  readonly #closed = new AbortController();
  readonly #started = performance.now();

  constructor(private readonly limits: { readonly time: Limit; readonly pause: Limit }) {
    this.body.on('error', () => undefined).once('close', () => this.#closed.abort());
  }

  async write(chunk: string | Buffer): Promise<void> {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
      if (this.#closed.signal.reason instanceof Problem) throw this.#closed.signal.reason;
      enforce(this.limits.time, performance.now() - this.#started);
      if (!this.body.write(bytes.subarray(start, start + SLICE_BYTES))) await this.#drained();
    }
  }

  /** Fails the write that is under way, or else the next. */
  stop(reason: unknown): void {
    this.#closed.abort(reason);
  }

  /** The response never gets its last chunk, so its receiver knows that it is not whole. */
  async breakOff(lastWords: string | undefined): Promise<void> {
    if (lastWords !== undefined && this.body.writable) {
      this.body.write(lastWords);
      await delay(PARTING_MS);
    }
    this.body.destroy(new Problem('unavailable', 'The export broke off.'));
  }

  async #drained(): Promise<void> {
    const { pause } = this.limits;
    const timer = setTimeout(() => this.#closed.abort(limitExceeded(pause)), pause.max);
    try {
      await once(this.body, 'drain', { signal: this.#closed.signal });
    } catch {
      const reason: unknown = this.#closed.signal.reason;
      throw reason instanceof Problem ? reason : new Problem('malformed_request', 'The receiver has gone.');
    } finally {
      clearTimeout(timer);
    }
  }
}

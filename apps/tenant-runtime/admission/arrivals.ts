import type { IncomingMessage, ServerResponse } from 'node:http';
import { limitExceeded, type Limit } from '#problem';
import { WATCHED_FROM_BYTES } from './limits.ts';

/**
 * Bounds the memory of bodies that are still on their way. When it is spent, the body that has been coming longest is
 * refused, and not the newest: senders that stall could otherwise shut out all the rest.
 */
export class Arrivals {
  /** The bytes that each has sent, oldest first. */
  readonly #received = new Map<IncomingMessage, number>();
  #total = 0;

  constructor(private readonly limit: Limit) {}

  /** Call it in the tick in which the body's reader starts, since listening makes the body flow. */
  watch(request: IncomingMessage, response: ServerResponse): void {
    const { 'content-length': length = 0, 'transfer-encoding': encoding } = request.headers;
    if (request.destroyed || (encoding === undefined && Number(length) < WATCHED_FROM_BYTES)) return;
    const forget = (): void => this.#forget(request);
    this.#received.set(request, 0);
    request.on('data', (chunk: Buffer) => this.#count(request, chunk.length));
    request.on('end', forget).on('error', forget);
    response.on('close', forget);
  }

  #count(request: IncomingMessage, bytes: number): void {
    const before = this.#received.get(request);
    if (before === undefined) return;
    this.#received.set(request, before + bytes);
    this.#total += bytes;
    for (const [oldest, held] of this.#received) {
      if (this.#total <= this.limit.max) return;
      // Its reader lets go of what it has, and answers. Destroying the request would cut the connection unanswered.
      if (held > 0) oldest.emit('error', limitExceeded(this.limit, 'This one had been coming longest. Try again.'));
    }
  }

  #forget(request: IncomingMessage): void {
    this.#total -= this.#received.get(request) ?? 0;
    this.#received.delete(request);
  }
}

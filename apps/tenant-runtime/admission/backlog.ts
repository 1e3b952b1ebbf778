import { limitExceeded, type Limit, type Problem } from '#problem';
import { backlog, BACKLOG } from './limits.ts';

const SLOT_MS = 250;
const ADVICE = 'Try again shortly.';

interface Load {
  requests: number;
  bytes: number;
}

/**
 * The requests that a runtime has let in and not yet answered. By Little's law, one that joins as many as were answered
 * in the last two seconds waits about that long, whatever is short: the processor, connections or PostgreSQL. So no more
 * are let in, but for tenants that have less than an equal share of them.
 */
export class Backlog {
  readonly #all: Load = { requests: 0, bytes: 0 };
  readonly #tenants = new Map<string, Load>();
  /** Answers in the current slot of time, and in each of those before it. */
  readonly #answers = Array.from({ length: BACKLOG.waitMs / SLOT_MS + 1 }, () => 0);
  #slot = 0;
  #room: number = BACKLOG.least;
  #crowdedAt = Infinity;
  /** Made once, since a refusal must cost far less than an answer, and an error's stack is most of its cost. */
  #refusal: Problem | undefined;
  readonly #tooHeavy: Problem;

  constructor(private readonly heldBytes: Limit) {
    this.#tooHeavy = limitExceeded(heldBytes, ADVICE);
  }

  /** Why a request with a body of `bytes` cannot be taken now, if it cannot. */
  obstacle(tenantId: string, bytes: number, now: number): Problem | undefined {
    // A tenant never holds more than it leaves free, so there is always some for the next.
    if (bytes > 0 && (this.#tenants.get(tenantId)?.bytes ?? 0) + bytes > this.heldBytes.max - this.#all.bytes) {
      return this.#tooHeavy;
    }
    if (now - this.#crowdedAt < BACKLOG.burstMs) return undefined;
    this.#advance(now);
    if (this.#all.requests < this.#room) return undefined;
    if ((this.#tenants.get(tenantId)?.requests ?? 0) < Math.floor(this.#room / this.#tenants.size)) return undefined;
    return (this.#refusal ??= limitExceeded(backlog(this.#room), ADVICE));
  }

  enter(tenantId: string, bytes: number, now: number): void {
    const own = this.#tenants.get(tenantId);
    if (own) add(own, 1, bytes);
    else this.#tenants.set(tenantId, { requests: 1, bytes });
    if (add(this.#all, 1, bytes) >= BACKLOG.least) this.#crowdedAt = Math.min(this.#crowdedAt, now);
  }

  leave(tenantId: string, bytes: number, now: number): void {
    const own = this.#tenants.get(tenantId);
    if (own && add(own, -1, -bytes) === 0) this.#tenants.delete(tenantId);
    // Well below the mark, or a backlog that is held at the mark would count as a new burst again and again.
    if (add(this.#all, -1, -bytes) < BACKLOG.least / 2) this.#crowdedAt = Infinity;
    this.#advance(now);
    this.#answers[0] = (this.#answers[0] ?? 0) + 1;
  }

  #advance(now: number): void {
    const slot = Math.floor(now / SLOT_MS);
    if (slot === this.#slot) return;
    const passed = slot - this.#slot;
    this.#answers.copyWithin(passed, 0).fill(0, 0, passed);
    this.#slot = slot;
    this.#room = Math.max(
      BACKLOG.least,
      this.#answers.reduce((sum, count) => sum + count),
    );
    this.#refusal = undefined;
  }
}

function add(load: Load, requests: number, bytes: number): number {
  load.bytes += bytes;
  return (load.requests += requests);
}

import { LRUCache } from 'lru-cache';
import { limitExceeded, Problem } from '#problem';
import { CHECK_TIME } from './limits.ts';

const MINUTE_MS = 60_000;
const EARNED_PER_MS = CHECK_TIME.max / MINUTE_MS;
const MAX_CALLERS = 10_000;

/**
 * Limits each caller by the time that their checks take, and not by their number: a small schema can then be checked
 * at every key press, and a huge one cannot keep the process to itself.
 */
export class TimeAllowance {
  readonly #spent = new LRUCache<string, { readonly ms: number; readonly at: number }>({ max: MAX_CALLERS });

  constructor(private readonly now: () => number = () => performance.now()) {}

  /** For work on this thread. It is paid for before any other request is looked at, so a burst gains nothing. */
  spend<Result>(caller: string, work: () => Result): Result {
    const began = this.#admit(caller);
    try {
      return work();
    } finally {
      this.#charge(caller, began);
    }
  }

  async spendElsewhere<Result>(caller: string, work: () => Promise<Result>): Promise<Result> {
    const began = this.#admit(caller);
    try {
      return await work();
    } finally {
      this.#charge(caller, began);
    }
  }

  #admit(caller: string): number {
    const excess = this.#owed(caller) - CHECK_TIME.max;
    if (excess < 0) return this.now();
    const { message, extensions } = limitExceeded(CHECK_TIME, 'Try again shortly.');
    throw new Problem('rate_limited', message, { extensions, retryAfterSeconds: excess / EARNED_PER_MS / 1000 });
  }

  #charge(caller: string, began: number): void {
    const at = this.now();
    this.#spent.set(caller, { ms: this.#owed(caller) + at - began, at });
  }

  #owed(caller: string): number {
    const spent = this.#spent.get(caller);
    return spent ? Math.max(0, spent.ms - (this.now() - spent.at) * EARNED_PER_MS) : 0;
  }
}

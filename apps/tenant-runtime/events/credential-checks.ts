import { Problem, STATUS_OF } from '#problem';
import type { Principal } from '#query';
import type { Subscriber } from './subscriber.ts';

// Revocations are announced. These checks bound how long an expiry, or a missed announcement, goes unnoticed.

/** Each subscriber's turn comes round in this time, while the feed goes on. */
const ROUND_MS = 25_000;
/** One that has not had its turn by now gets nothing more until it has been checked. */
const OVERDUE_MS = 35_000;
const CHECKS_AT_ONCE = 20;

type Authenticate = (token: string) => Principal | Promise<Principal>;

/** Keeps the principals of a feed's subscribers true. */
export class CredentialChecks {
  #round: Iterator<Subscriber> | undefined;
  #owed = 0;
  #owedAt = Date.now();
  #isReviewing = false;

  constructor(
    private readonly subscribers: ReadonlySet<Subscriber>,
    private readonly authenticate: Authenticate,
  ) {}

  /** Checks those that are in doubt or overdue. The feed waits for it. */
  async settle(): Promise<void> {
    const since = Date.now() - OVERDUE_MS;
    const due = [...this.subscribers].filter(({ isOpen, checkedAt }) => isOpen && checkedAt < since);
    for (let start = 0; start < due.length; start += CHECKS_AT_ONCE) {
      await Promise.all(due.slice(start, start + CHECKS_AT_ONCE).map((subscriber) => this.#check(subscriber)));
    }
  }

  /** Checks those whose turn it is, one at a time, so that thousands of streams make a trickle of queries. */
  async review(now: number): Promise<void> {
    const { size } = this.subscribers;
    this.#owed = Math.min(size, this.#owed + (size * (now - this.#owedAt)) / ROUND_MS);
    this.#owedAt = now;
    if (this.#isReviewing) return;
    this.#isReviewing = true;
    try {
      for (; this.#owed >= 1; this.#owed--) {
        const subscriber = this.#next();
        if (subscriber?.isOpen && subscriber.checkedAt > 0) await this.#check(subscriber);
      }
    } finally {
      this.#isReviewing = false;
    }
  }

  #next(): Subscriber | undefined {
    const next = this.#round?.next();
    if (next && !next.done) return next.value;
    this.#round = this.subscribers.values();
    return this.#round.next().value as Subscriber | undefined;
  }

  async #check(subscriber: Subscriber): Promise<void> {
    const { token } = subscriber.subscription;
    // Set first, so that a doubt that arises during the check stands.
    subscriber.checkedAt = Date.now();
    const check = ++subscriber.checks;
    try {
      const principal = token === undefined ? subscriber.principal : await this.authenticate(token);
      // A check that began later may know of a change that this one missed.
      if (check === subscriber.checks) subscriber.principal = principal;
    } catch (error) {
      subscriber.checkedAt = 0;
      if (!isRefusal(error)) throw error;
      subscriber.end(error.code);
    }
  }
}

export function isRefusal(error: unknown): error is Problem {
  return error instanceof Problem && [401, 403, 404].includes(STATUS_OF[error.code]);
}

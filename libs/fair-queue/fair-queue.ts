import { limitExceeded, Problem, type Limit } from '#problem';

/** Runs a bounded number of tasks at once. Owners take turns, so one owner's backlog barely delays another. */
export class FairQueue {
  /** In the order of their next turn. No list is empty. */
  readonly #waiting = new Map<string, (() => void)[]>();
  #running = 0;

  constructor(
    private readonly atOnce: Limit,
    private readonly backlog: Limit,
  ) {}

  async run<Result>(owner: string, task: () => Promise<Result>): Promise<Result> {
    if (this.#running < this.atOnce.max) this.#running += 1;
    else await this.#wait(owner);
    try {
      return await task();
    } finally {
      this.#passTurn();
    }
  }

  #wait(owner: string): Promise<void> {
    const line = this.#waiting.get(owner) ?? [];
    if (line.length >= this.backlog.max) {
      const { message, extensions } = limitExceeded(this.backlog, 'Try again shortly.');
      throw new Problem('overloaded', message, { extensions, retryAfterSeconds: 5 });
    }
    this.#waiting.set(owner, line);
    return new Promise((resolve) => line.push(resolve));
  }

  #passTurn(): void {
    const [next] = this.#waiting;
    if (!next) {
      this.#running -= 1;
      return;
    }
    const [owner, line] = next;
    this.#waiting.delete(owner);
    line.shift()?.();
    if (line.length > 0) this.#waiting.set(owner, line);
  }
}

import { AsyncLocalStorage } from 'node:async_hooks';
import { overloaded, SESSION_WAIT } from '../limits.ts';

/**
 * A session holds its connection while its work asks for others. If sessions could take the whole budget they would
 * wait on each other for ever, so only a few are admitted at once. A session opened from within another is part of
 * that one's turn.
 */
export class SessionGate {
  readonly #turn = new AsyncLocalStorage<{ over: boolean }>();
  readonly #waiting = new Set<() => void>();
  readonly #max: number;
  #admitted = 0;

  constructor(max: number) {
    this.#max = max;
  }

  async pass<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#turn.getStore()?.over === false) return work();
    await this.#enter();
    const turn = { over: false };
    try {
      return await this.#turn.run(turn, work);
    } finally {
      turn.over = true;
      this.#leave();
    }
  }

  async #enter(): Promise<void> {
    if (this.#admitted < this.#max) {
      this.#admitted++;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const admit = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(admit);
        reject(overloaded(SESSION_WAIT));
      }, SESSION_WAIT.max).unref();
      this.#waiting.add(admit);
    });
  }

  #leave(): void {
    const [next] = this.#waiting;
    if (next) {
      this.#waiting.delete(next);
      next();
    } else if (--this.#admitted === 0) {
      // While it is enabled, every promise in the process pays for the tracking.
      this.#turn.disable();
    }
  }
}

import { setMaxListeners } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Dice } from '../dice.ts';
import type { Traffic } from './traffic.ts';

/** Actors that each repeat something, with seeded pauses, until they are told to stop. */
export class Crowd {
  /** Of those that have not stopped. */
  readonly names = new Set<string>();
  readonly #stop = new AbortController();

  constructor(
    private readonly seed: number,
    private readonly traffic: Traffic,
    private readonly signal: AbortSignal,
  ) {
    setMaxListeners(0, this.#stop.signal);
  }

  /** It acts at least once, and pauses for `pauseMs` on average. */
  add(name: string, pauseMs: number, act: (dice: Dice) => Promise<unknown>): void {
    const dice = new Dice(this.seed, name);
    const repeat = async (): Promise<void> => {
      do await act(dice);
      while (await delay(dice.below(2 * pauseMs), true, { signal: this.#stop.signal }).catch(() => false));
    };
    this.names.add(name);
    void repeat()
      .catch((error: unknown) => this.signal.aborted || this.traffic.report('answers', `${name}: ${String(error)}`))
      .finally(() => this.names.delete(name));
  }

  /** Each finishes what it has begun. */
  stop(): void {
    this.#stop.abort();
  }
}

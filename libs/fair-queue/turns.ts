import { limitExceeded, Problem, type Limit } from '#problem';

export interface TurnLimits {
  /** How many of one share may wait, and for how many milliseconds. */
  readonly waiting: Limit;
  readonly wait: Limit;
}

interface Share {
  held: number;
  /** Oldest first. */
  readonly waiting: Set<() => void>;
}

/**
 * Shares out a fixed number of places. A share gets one only while more are free than it holds: alone it can have half
 * of them, the next share half of the rest, and so on, which leaves a place for a newcomer however busy the others are.
 */
export class Turns {
  /** A share goes to the back when it gives a place up. */
  readonly #shares = new Map<string, Share>();
  #free: number;

  constructor(
    places: number,
    private readonly limits: TurnLimits,
  ) {
    this.#free = places;
  }

  async during<Result>(id: string, work: () => Promise<Result>): Promise<Result> {
    const share = this.#shares.get(id) ?? { held: 0, waiting: new Set() };
    if (share.waiting.size >= this.limits.waiting.max) throw overloaded(this.limits.waiting);
    this.#shares.set(id, share);
    await this.#wait(id, share);
    try {
      return await work();
    } finally {
      share.held--;
      this.#free++;
      this.#shares.delete(id);
      this.#shares.set(id, share);
      this.#forgetIfDone(id, share);
      this.#admit();
    }
  }

  #wait(id: string, share: Share): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        share.waiting.delete(start);
        this.#forgetIfDone(id, share);
        reject(overloaded(this.limits.wait));
      }, this.limits.wait.max);
      const start = (): void => {
        clearTimeout(timer);
        resolve();
      };
      share.waiting.add(start);
      this.#admit();
    });
  }

  #admit(): void {
    for (let share = this.#neediest(); share; share = this.#neediest()) {
      const [start] = share.waiting;
      if (!start) return;
      share.waiting.delete(start);
      share.held++;
      this.#free--;
      start();
    }
  }

  #neediest(): Share | undefined {
    let best: Share | undefined;
    for (const share of this.#shares.values()) {
      if (share.waiting.size > 0 && share.held < Math.min(best?.held ?? Infinity, this.#free)) best = share;
    }
    return best;
  }

  #forgetIfDone(id: string, share: Share): void {
    if (share.held === 0 && share.waiting.size === 0) this.#shares.delete(id);
  }
}

function overloaded(limit: Limit): Problem {
  const { message, extensions } = limitExceeded(limit, 'Try again.');
  return new Problem('overloaded', message, { extensions });
}

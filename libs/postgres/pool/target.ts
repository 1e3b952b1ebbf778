import type { Connection } from './connection.ts';

export interface Lease {
  readonly connection: Connection;
  readonly lane: Lane;
}

export interface Waiter {
  readonly since: number;
  readonly resolve: (lease: Lease | Promise<Lease>) => void;
  readonly reject: (error: Error) => void;
}

/** One share's use of one target. It exists only while the share has work there. */
export interface Lane {
  readonly target: Target;
  readonly share: string;
  readonly queue: Waiter[];
  /** Connections that it holds, or that are being opened for it. */
  active: number;
}

/** One URL: its connections, and the shares that want them. */
export class Target {
  readonly url: string;
  readonly connections = new Set<Connection>();
  /** Longest idle first. */
  readonly idle: Connection[] = [];
  /** Lanes with a queue, longest unserved first. */
  readonly waiting = new Set<Lane>();
  lastOpenedAt = 0;
  readonly #lanes = new Map<string, Lane>();

  constructor(url: string) {
    this.url = url;
  }

  get unused(): boolean {
    return this.connections.size === 0 && this.#lanes.size === 0;
  }

  lane(share: string): Lane {
    let lane = this.#lanes.get(share);
    if (!lane) this.#lanes.set(share, (lane = { target: this, share, queue: [], active: 0 }));
    return lane;
  }

  forgetIfDone(lane: Lane): void {
    if (lane.active === 0 && lane.queue.length === 0) this.#lanes.delete(lane.share);
  }

  /** The waiting lane that holds the fewest connections. Few lanes can hold any, so the search is short. */
  neediest(maxPerShare: number): Lane | undefined {
    let best: Lane | undefined;
    for (const lane of this.waiting) {
      if (lane.active === 0) return lane;
      if (lane.active < (best?.active ?? maxPerShare)) best = lane;
    }
    return best;
  }

  /** Prefers a backend that already has the share's plans, and then the one that knows the fewest shares. */
  takeIdle(share: string): Connection | undefined {
    let choice = this.idle.length - 1;
    let fewest = Infinity;
    for (let index = choice; index >= 0; index--) {
      const shares = this.idle[index]?.shares;
      if (!shares || shares.has(share)) {
        choice = index;
        break;
      }
      if (shares.size < fewest) {
        choice = index;
        fewest = shares.size;
      }
    }
    return choice === this.idle.length - 1 ? this.idle.pop() : this.idle.splice(choice, 1)[0];
  }

  remove(connection: Connection): void {
    const index = this.idle.indexOf(connection);
    if (index >= 0) this.idle.splice(index, 1);
    this.connections.delete(connection);
  }
}

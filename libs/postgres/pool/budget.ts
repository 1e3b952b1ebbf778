import type { PoolLimits } from '../limits.ts';
import { Connection } from './connection.ts';
import { addressOf, Server } from './server.ts';
import { Target } from './target.ts';

/**
 * A request is often a few statements in a row, such as its token's check and then its read. A new connection waits a
 * moment for the next before it gives up its place, or each would go to the back of the queue and open one of its own.
 */
const LINGER = { loans: 4, ms: 5 } as const;

interface Held {
  readonly target: Target;
  readonly connection: Connection;
}

/**
 * Opens and closes connections so that the process never holds more than `max`. A connection's place is free only
 * once its socket has closed, because until then it counts against the server's `max_connections`.
 */
export class Budget {
  readonly targets = new Map<string, Target>();
  readonly servers = new Map<string, Server>();
  /** Places taken by connections that are opening, open or closing. */
  spent = 0;
  opened = 0;
  readonly #limits: PoolLimits;
  readonly #onFreed: () => void;

  constructor(limits: PoolLimits, onFreed: () => void) {
    this.#limits = limits;
    this.#onFreed = onFreed;
  }

  target(url: string): Target {
    let target = this.targets.get(url);
    if (!target) this.targets.set(url, (target = new Target(url, this.#serverOf(url), this.#limits)));
    return target;
  }

  /** Among several servers, none has more places in use than one target may, so a silent one leaves the rest some. */
  admits({ server }: Target): boolean {
    return server.busy < this.#limits.maxPerTarget || this.servers.size === 1;
  }

  #serverOf(url: string): Server {
    const address = addressOf(url);
    const server = this.servers.get(address) ?? new Server(url);
    this.servers.set(address, Object.assign(server, { url }));
    return server;
  }

  get hasRoom(): boolean {
    return this.spent < this.#limits.max;
  }

  /** Without closing another. */
  canOpen(target: Target): boolean {
    return this.hasRoom && target.connections.size < this.#limits.maxPerTarget;
  }

  /** The connection that has been idle longest, which is the one to give up when another target needs its place. */
  stalest(): Held | undefined {
    let found: Held | undefined;
    const lingersFrom = performance.now() - LINGER.ms;
    for (const target of this.targets.values()) {
      const [connection] = target.idle;
      if (!connection || (connection.loans < LINGER.loans && connection.idleSince > lingersFrom)) continue;
      if (connection.idleSince < (found?.connection.idleSince ?? Infinity)) found = { target, connection };
    }
    return found;
  }

  /** Takes a place at once, evicting if it must. The caller has checked that there is room or an idle connection. */
  async open(target: Target): Promise<Connection> {
    const connection = new Connection(target.url, this.#limits, (lost) => {
      if (target.idle.includes(lost)) void this.close(target, lost);
    });
    const evicted = this.#toEvict(target);
    target.connections.add(connection);
    if (evicted) {
      evicted.target.remove(evicted.connection);
      await evicted.connection.close();
    } else {
      this.spent++;
    }
    try {
      await connection.open();
    } catch (error) {
      void this.close(target, connection);
      throw error;
    }
    this.opened++;
    target.lastOpenedAt = performance.now();
    return connection;
  }

  /** A target gives up an idle connection of its own before it takes another's place. */
  #toEvict(target: Target): Held | undefined {
    if (this.canOpen(target)) return undefined;
    const [connection] = target.idle;
    return connection ? { target, connection } : this.stalest();
  }

  async close(target: Target, connection: Connection): Promise<void> {
    target.remove(connection);
    await connection.close();
    this.spent--;
    this.#onFreed();
  }

  /** Closes the target's idle connections now, and the others as they come back. */
  async drain(target: Target): Promise<void> {
    for (const connection of target.connections) connection.retire();
    await Promise.all(target.idle.slice().map((connection) => this.close(target, connection)));
  }

  closeIdle(idleBefore: number): void {
    for (const target of this.targets.values()) {
      const stale = target.idle.filter((connection) => connection.idleSince < idleBefore);
      for (const connection of stale) void this.close(target, connection);
      if (target.unused) this.targets.delete(target.url);
    }
  }
}

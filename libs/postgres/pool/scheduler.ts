import { setTimeout as sleep } from 'node:timers/promises';
import { shuttingDown } from '../errors.ts';
import { CLOSE_TIMEOUT_MS, queueFull, waitedTooLong, type PoolLimits } from '../limits.ts';
import { Budget } from './budget.ts';
import type { Connection } from './connection.ts';
import type { Lane, Lease, Target, Waiter } from './target.ts';

export interface ConnectionStats {
  readonly max: number;
  readonly open: number;
  readonly idle: number;
  readonly waiting: number;
  readonly targets: number;
  /** Running totals: connections opened, and statements refused because the queue was full or too slow. */
  readonly opened: number;
  readonly refused: number;
}

/** How long a new connection may go on serving its own target while other targets wait for a place. */
const TURN_MS = 50;

/**
 * Decides who gets the next connection: the share that holds the fewest. Invariant: after every call, nobody is
 * waiting who could be served, so an arrival that finds an idle connection may take it without jumping a queue.
 */
export class Scheduler {
  readonly #limits: PoolLimits;
  readonly #budget: Budget;
  readonly #waiting = new Set<Target>();
  readonly #sweeper: NodeJS.Timeout;
  #queued = 0;
  #refused = 0;
  #closed = false;

  constructor(limits: PoolLimits) {
    this.#limits = limits;
    this.#budget = new Budget(limits, () => this.#dispatch());
    this.#sweeper = setInterval(() => this.#sweep(), Math.min(1_000, limits.maxWaitMs / 4, limits.idleMs)).unref();
  }

  acquire(url: string, share: string): Lease | Promise<Lease> {
    if (this.#closed) throw shuttingDown();
    const lane = this.#budget.target(url).lane(share);
    if (lane.active < this.#limits.maxPerShare && lane.target.idle.length > 0) return this.#lease(lane);

    const { maxQueued, maxQueuedPerShare } = this.#limits;
    if (lane.queue.length >= maxQueuedPerShare || this.#queued >= maxQueued) {
      this.#refused++;
      lane.target.forgetIfDone(lane);
      throw queueFull(this.#queued >= maxQueued ? maxQueued : maxQueuedPerShare);
    }
    return new Promise((resolve, reject) => {
      lane.queue.push({ since: performance.now(), resolve, reject });
      this.#queued++;
      this.#waiting.add(lane.target);
      lane.target.waiting.add(lane);
      this.#dispatch();
    });
  }

  giveBack({ connection, lane }: Lease): void {
    if (connection.reusable && !this.#closed) {
      connection.idleSince = performance.now();
      lane.target.idle.push(connection);
    } else {
      void this.#budget.close(lane.target, connection);
    }
    this.#vacate(lane);
  }

  async release(url: string): Promise<void> {
    const target = this.#budget.targets.get(url);
    if (target) await this.#budget.drain(target);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#sweeper);
    this.#refuseOlderThan(Infinity, shuttingDown);
    const targets = [...this.#budget.targets.values()];
    await Promise.all(targets.map((target) => this.#budget.drain(target)));
    const deadline = performance.now() + CLOSE_TIMEOUT_MS;
    while (this.#budget.spent > 0 && performance.now() < deadline) await sleep(10);
    await Promise.all(targets.flatMap((target) => [...target.connections].map((connection) => connection.close())));
  }

  stats(): ConnectionStats {
    const { targets, spent, opened } = this.#budget;
    let idle = 0;
    for (const target of targets.values()) idle += target.idle.length;
    const { max } = this.#limits;
    return { max, open: spent, idle, waiting: this.#queued, targets: targets.size, opened, refused: this.#refused };
  }

  #dispatch(): void {
    while (this.#queued > 0) {
      const lane = this.#nextLane();
      if (!lane) return;
      this.#dequeue(lane)?.resolve(this.#lease(lane));
    }
  }

  #nextLane(): Lane | undefined {
    let best: Lane | undefined;
    let bestRank = Infinity;
    let canOpen: boolean | undefined;
    for (const target of this.#waiting) {
      const lane = target.neediest(this.#limits.maxPerShare);
      if (!lane) continue;
      let rank = lane.active;
      if (target.idle.length > 0) {
        // Moving a place to another target costs a new backend, so a tie goes to the connection that exists.
        if (lane.active > 0 || performance.now() - target.lastOpenedAt < TURN_MS) rank -= 0.5;
      } else {
        if (target.connections.size >= this.#limits.maxPerTarget) continue;
        canOpen ??= this.#budget.hasRoom || this.#budget.stalest() !== undefined;
        if (!canOpen) continue;
      }
      if (rank < bestRank || (rank === bestRank && waitingSince(lane) < waitingSince(best))) {
        best = lane;
        bestRank = rank;
      }
    }
    return best;
  }

  #lease(lane: Lane): Lease | Promise<Lease> {
    lane.active++;
    const idle = lane.target.takeIdle(lane.share);
    if (idle) return assign(idle, lane);
    return this.#budget.open(lane.target).then(
      (connection) => assign(connection, lane),
      (error: unknown) => {
        this.#vacate(lane);
        throw error;
      },
    );
  }

  #vacate(lane: Lane): void {
    lane.active--;
    lane.target.forgetIfDone(lane);
    this.#dispatch();
  }

  /** Takes the lane's first waiter, and sends the lane to the back. */
  #dequeue(lane: Lane): Waiter | undefined {
    const { target, queue } = lane;
    const waiter = queue.shift();
    this.#queued--;
    target.waiting.delete(lane);
    if (queue.length > 0) target.waiting.add(lane);
    else if (target.waiting.size === 0) this.#waiting.delete(target);
    return waiter;
  }

  #sweep(): void {
    const now = performance.now();
    const { maxWaitMs, idleMs } = this.#limits;
    this.#refuseOlderThan(now - maxWaitMs, () => waitedTooLong(maxWaitMs));
    this.#budget.closeIdle(now - idleMs);
  }

  #refuseOlderThan(time: number, refusal: () => Error): void {
    for (const lane of [...this.#waiting].flatMap((target) => [...target.waiting])) {
      while (waitingSince(lane) < time) {
        this.#refused++;
        this.#dequeue(lane)?.reject(refusal());
      }
      lane.target.forgetIfDone(lane);
    }
  }
}

function assign(connection: Connection, lane: Lane): Lease {
  connection.shares.add(lane.share);
  return { connection, lane };
}

function waitingSince(lane: Lane | undefined): number {
  return lane?.queue[0]?.since ?? Infinity;
}

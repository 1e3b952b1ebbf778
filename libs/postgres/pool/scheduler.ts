import { setTimeout as sleep } from 'node:timers/promises';
import { cannotConnect, shuttingDown } from '../errors.ts';
import { CLOSE_TIMEOUT_MS, queueFull, waitedTooLong, type PoolLimits } from '../limits.ts';
import { Budget } from './budget.ts';
import type { Server } from './server.ts';
import { waitingSince, type Lane, type Lease, type Waiter } from './share.ts';
import type { Target } from './target.ts';
import { Throttle } from './throttle.ts';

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
const REVIEW_MS = 10;
/** Terrace's own work waits this long before it closes a backend that tenants have used within `WARM_MS`. */
const MAKE_DO_MS = 1000;
const WARM_MS = 10_000;

/**
 * Decides who gets the next connection: the share that holds the fewest. Invariant: after every call, nobody is
 * waiting who could be served, so an arrival that finds an idle connection may take it without jumping a queue.
 * Time alone can end a wait for a home, a throttle or a place, so while anybody waits a timer looks again.
 */
export class Scheduler {
  readonly #limits: PoolLimits;
  readonly #budget: Budget;
  readonly #throttle: Throttle;
  readonly #waiting = new Set<Target>();
  readonly #sweeper: NodeJS.Timeout;
  #review: NodeJS.Timeout | undefined;
  #queued = 0;
  #refused = 0;
  #closed = false;

  constructor(limits: PoolLimits) {
    this.#limits = limits;
    this.#budget = new Budget(limits, () => this.#dispatch());
    this.#throttle = new Throttle(limits);
    this.#sweeper = setInterval(() => this.#sweep(), Math.min(1_000, limits.maxWaitMs / 4, limits.idleMs)).unref();
  }

  /** `text` is the statement that the connection is for, if it is for one. */
  acquire(url: string, shareId: string, text?: string): Lease | Promise<Lease> {
    if (this.#closed) throw shuttingDown();
    const target = this.#budget.target(url);
    if (target.server.isSilent) throw notAnswering();
    const share = target.share(shareId);
    const lane = share.laneFor(text);
    const now = performance.now();
    const canStart = lane.queue.length === 0 && this.#throttle.admits(lane, now) && !target.awaitsHome(share, now);
    if (canStart && target.idle.length > 0 && this.#budget.admits(target)) return this.#lease(lane, text);

    const { maxQueued, maxQueuedPerShare } = this.#limits;
    if (share.queued >= maxQueuedPerShare || this.#queued >= maxQueued) {
      this.#refused++;
      target.forgetIfDone(share);
      throw queueFull(this.#queued >= maxQueued ? maxQueued : maxQueuedPerShare);
    }
    return new Promise((resolve, reject) => {
      lane.queue.push({ text, since: now, resolve, reject });
      this.#queued++;
      this.#waiting.add(target);
      target.waiting.add(lane);
      this.#dispatch();
    });
  }

  target(url: string): Target | undefined {
    return this.#budget.targets.get(url);
  }

  giveBack(lease: Lease): void {
    const { connection, lane } = lease;
    const now = performance.now();
    this.#throttle.record(lease, now);
    const { reusable } = connection;
    if (reusable) lane.share.target.server.answers++;
    if (reusable && !this.#closed) lane.share.target.putIdle(connection, now);
    else void this.#budget.close(lane.share.target, connection);
    this.#vacate(lane);
  }

  async release(url: string): Promise<void> {
    const target = this.#budget.targets.get(url);
    if (target) await this.#budget.drain(target);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#sweeper);
    clearTimeout(this.#review);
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
      const lane = this.#nextLane(performance.now());
      if (!lane) return this.#reviewSoon();
      const waiter = this.#dequeue(lane);
      waiter?.resolve(this.#lease(lane, waiter.text));
    }
  }

  #reviewSoon(): void {
    this.#review ??= setTimeout(() => {
      this.#review = undefined;
      this.#dispatch();
    }, REVIEW_MS);
  }

  #nextLane(now: number): Lane | undefined {
    let best: Lane | undefined;
    let bestRank = Infinity;
    let canOpen: boolean | undefined;
    for (const target of this.#waiting) {
      if (!this.#budget.admits(target)) continue;
      if (target.idle.length === 0) {
        if (target.connections.size >= this.#limits.maxPerTarget) continue;
        canOpen ??= this.#budget.hasRoom || this.#budget.stalest() !== undefined;
        if (!canOpen) continue;
      }
      const lane = target.neediest(this.#throttle, now);
      if (!lane || this.#makesDo(lane, now)) continue;
      let rank = lane.share.active;
      // Moving a place to another target costs a new backend, so a tie goes to the connection that exists.
      if (target.idle.length > 0 && (rank > 0 || now - target.lastOpenedAt < TURN_MS)) rank -= 0.5;
      if (rank < bestRank || (rank === bestRank && waitingSince(lane) < waitingSince(best))) {
        best = lane;
        bestRank = rank;
      }
    }
    return best;
  }

  /**
   * Many tenants loading at once are a burst of short reads of the registry. While those move along on the places
   * kept for them, they must not close the very backends that the tenants are warming.
   */
  #makesDo(lane: Lane, now: number): boolean {
    const { id, target } = lane.share;
    if (id !== '' || target.idle.length > 0 || this.#budget.hasRoom) return false;
    const kept = Math.max(1, this.#limits.max - this.#limits.maxPerTarget);
    if (target.connections.size < kept || now - waitingSince(lane) >= MAKE_DO_MS) return false;
    const stalest = this.#budget.stalest()?.connection;
    return stalest !== undefined && stalest.shares.size > 1 && now - stalest.idleSince < WARM_MS;
  }

  #lease(lane: Lane, text: string | undefined): Lease | Promise<Lease> {
    const { target } = lane.share;
    lane.active++;
    target.server.busy++;
    const idle = target.takeIdle(lane.share, this.#budget.canOpen(target));
    if (idle) return target.lend(idle, lane, text);
    return this.#budget.open(target).then(
      (connection) => target.lend(connection, lane, text),
      (error: unknown) => {
        this.#vacate(lane);
        throw error;
      },
    );
  }

  #vacate(lane: Lane): void {
    lane.active--;
    lane.share.target.server.busy--;
    lane.share.target.forgetIfDone(lane.share);
    this.#dispatch();
  }

  /** Takes the lane's first waiter, and sends the lane to the back. */
  #dequeue(lane: Lane): Waiter | undefined {
    const { queue } = lane;
    const { target } = lane.share;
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
    if (this.#budget.servers.size > 1) for (const server of this.#budget.servers.values()) void this.#watch(server);
  }

  async #watch(server: Server): Promise<void> {
    if (!(await server.watch(this.#limits.silenceMs))) return;
    const targets = [...this.#budget.targets.values()].filter((target) => target.server === server);
    this.#refuseOlderThan(Infinity, notAnswering, targets);
    for (const target of targets) {
      void this.#budget.drain(target);
      for (const connection of target.connections) void connection.close();
    }
  }

  #refuseOlderThan(time: number, refusal: () => Error, targets = [...this.#waiting]): void {
    for (const lane of targets.flatMap((target) => [...target.waiting])) {
      while (waitingSince(lane) < time) {
        this.#refused++;
        this.#dequeue(lane)?.reject(refusal());
      }
      lane.share.target.forgetIfDone(lane.share);
    }
  }
}

function notAnswering(): Error {
  return cannotConnect(new Error('The server does not answer'));
}

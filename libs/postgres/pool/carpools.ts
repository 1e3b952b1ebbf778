import type { Statement } from '#sql';
import { isDatabaseError } from '../errors.ts';
import { CARPOOL, CONVOY, type PoolLimits } from '../limits.ts';
import type { Connection } from './connection.ts';
import type { Trip } from './exchange.ts';
import type { Scheduler } from './scheduler.ts';
import type { Lease } from './share.ts';
import type { Target } from './target.ts';

interface Rider {
  readonly share: string;
  readonly statement: Statement;
  /** About the least time that it takes. */
  readonly ms: number;
  readonly since: number;
  /** Nothing means that it has stored nothing, and must go by itself. */
  resolve(trip: Trip | undefined): void;
  reject(error: unknown): void;
}

/**
 * What convoys do for one busy tenant, carpools do for many quiet ones of one database: short statements that are bound
 * for the same backend share a round trip and a transaction. Under load few are under way at a time, so that they fill.
 *
 * Strangers must not hold each other up or see each other's errors. So a tenant has one seat, each statement gets only
 * `slowMs`, and after a failure, which stores nothing, each goes by itself.
 */
export class Carpools {
  readonly #target: Target;
  readonly #scheduler: Scheduler;
  readonly #timeLimit: Statement;
  /** Longest unserved first. */
  readonly #waiting = new Map<Connection, Rider[]>();
  /** When each that is under way left. */
  readonly #away = new Map<Connection, number>();
  #pressure = { at: -Infinity, total: performance.eventLoopUtilization(), utilization: 0 };
  #isGathering = false;
  #review: NodeJS.Timeout | undefined;

  constructor(target: Target, scheduler: Scheduler, { slowMs }: PoolLimits) {
    this.#target = target;
    this.#scheduler = scheduler;
    this.#timeLimit = { text: `SELECT FROM set_config('statement_timeout', '${slowMs}', true)` };
  }

  ride(home: Connection, share: string, statement: Statement, ms: number): Promise<Trip | undefined> {
    return new Promise((resolve, reject) => {
      const rider = { share, statement, ms, since: performance.now(), resolve, reject };
      const riders = this.#waiting.get(home);
      if (riders) riders.push(rider);
      else this.#waiting.set(home, [rider]);
      this.#gather();
    });
  }

  /** Lets the requests that have arrived together all find their seats. */
  #gather(): void {
    if (this.#isGathering) return;
    this.#isGathering = true;
    setImmediate(() => {
      this.#isGathering = false;
      this.#dispatch();
    });
  }

  #dispatch(): void {
    const now = performance.now();
    const isPressed = this.#isPressed(now);
    for (const [home, riders] of this.#waiting) {
      const leftAt = this.#away.get(home);
      if (leftAt === undefined) {
        const isOverdue = now - (riders[0]?.since ?? now) >= CARPOOL.waitMs;
        if (this.#away.size < CONVOY.busy || isOverdue || !isPressed) void this.#depart(home, riders);
      } else if (now - leftAt >= this.#target.homeWaitMs) {
        this.#waiting.delete(home);
        for (const rider of riders) rider.resolve(undefined);
      }
    }
    if (this.#waiting.size === 0 || this.#review) return;
    this.#review = setTimeout(() => {
      this.#review = undefined;
      this.#dispatch();
    }, CARPOOL.reviewMs);
  }

  /** Waiting to fill a carpool saves processor time. With time to spare, as beside a distant server, it is only delay. */
  #isPressed(now: number): boolean {
    if (now - this.#pressure.at >= CARPOOL.sampleMs) {
      const total = performance.eventLoopUtilization();
      const { utilization } = performance.eventLoopUtilization(total, this.#pressure.total);
      this.#pressure = { at: now, total, utilization };
    }
    return this.#pressure.utilization >= CARPOOL.pressed;
  }

  /** The first in line drives. The others board only once it has their backend, so they never wait in its tenant's queue. */
  async #depart(home: Connection, waiting: Rider[]): Promise<void> {
    const driver = waiting.shift();
    if (waiting.length === 0) this.#waiting.delete(home);
    if (!driver) return;

    this.#away.set(home, performance.now());
    let lease: Lease | undefined;
    let riders = [driver];
    try {
      const acquired = this.#scheduler.acquire(this.#target.url, driver.share, driver.statement.text);
      lease = 'connection' in acquired ? acquired : await acquired;
      // When the home is held up the scheduler gives another backend, which does not know the others.
      if (lease.connection === home) riders = this.#board(home, driver);
      await this.#drive(lease.connection, riders);
    } catch (error) {
      // Nothing was sent. Among several, the cause is a value that cannot be encoded, and may be anybody's.
      if (riders.length === 1) driver.reject(error);
      else for (const rider of riders) rider.resolve(undefined);
    } finally {
      if (lease) this.#scheduler.giveBack(lease);
      this.#away.delete(home);
      if (this.#waiting.size > 0) this.#gather();
    }
  }

  /** Reads never travel with inserts, whose commit has no time limit. */
  #board(home: Connection, driver: Rider): Rider[] {
    const [riders, left] = [[driver], new Array<Rider>()];
    let { ms } = driver;
    for (const rider of this.#waiting.get(home) ?? []) {
      const fits =
        riders.length < CONVOY.statements && ms < CONVOY.ms && rider.statement.convoy === driver.statement.convoy;
      (fits ? riders : left).push(rider);
      if (fits) ms += rider.ms;
    }
    this.#waiting.delete(home);
    if (left.length > 0) this.#waiting.set(home, left);
    return riders;
  }

  async #drive(connection: Connection, riders: readonly Rider[]): Promise<void> {
    const statements = riders.map(({ statement }) => statement);
    const first = riders.length > 1 ? 1 : 0;
    const { outcome, ms } = await connection.run(first ? [this.#timeLimit, ...statements] : statements);
    riders.forEach((rider, index) => {
      if (!('error' in outcome)) return rider.resolve({ outcome: [outcome[first + index] ?? []], ms });
      // Without an answer from the database, the transaction may have committed.
      const isFinal = first === 0 || !isDatabaseError(outcome.error);
      rider.resolve(isFinal ? { outcome: { error: outcome.error, failed: 0 }, ms } : undefined);
    });
  }
}

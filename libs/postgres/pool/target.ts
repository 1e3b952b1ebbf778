import { HOME_PATIENCE, type PoolLimits } from '../limits.ts';
import type { Connection } from './connection.ts';
import type { Server } from './server.ts';
import { Share, waitingSince, type Lane, type Lease } from './share.ts';
import type { Throttle } from './throttle.ts';

/**
 * One URL: its connections, and the shares that want them.
 *
 * A backend that is new to a tenant must read its catalogue and plan its statements, which takes many times as long as
 * running them, and memory that is never returned. Were tenants given any idle connection, each backend would come to
 * hold them all. So a tenant keeps to its homes, and takes another only when they cannot serve it soon.
 */
export class Target {
  readonly url: string;
  readonly server: Server;
  readonly connections = new Set<Connection>();
  /** Longest idle first. */
  readonly idle: Connection[] = [];
  /** Lanes with a queue, longest unserved first. */
  readonly waiting = new Set<Lane>();
  lastOpenedAt = 0;
  readonly #limits: PoolLimits;
  readonly #shares = new Map<string, Share>();
  readonly #leases = new Map<Connection, Lease | undefined>();

  constructor(url: string, server: Server, limits: PoolLimits) {
    this.url = url;
    this.server = server;
    this.#limits = limits;
  }

  get unused(): boolean {
    return this.connections.size === 0 && this.#shares.size === 0;
  }

  share(id: string): Share {
    let share = this.#shares.get(id);
    if (!share) this.#shares.set(id, (share = new Share(this, id)));
    return share;
  }

  forgetIfDone(share: Share): void {
    if (share.homes.length === 0 && share.active === 0 && share.queued === 0) this.#shares.delete(share.id);
  }

  /** Of the lanes that could start now, the one whose share holds the fewest connections. */
  neediest(throttle: Throttle, now: number): Lane | undefined {
    let best: Lane | undefined;
    let impatient: Lane | undefined;
    const patienceMs = this.#limits.homeWaitMs * HOME_PATIENCE;
    for (const lane of this.waiting) {
      const { share } = lane;
      if ((best && share.active >= best.share.active) || !throttle.admits(lane, now)) continue;
      if (!this.awaitsHome(share, now)) {
        if (share.active === 0) return lane;
        best = lane;
      } else if (lane.queue.length > share.homes.length || now - waitingSince(lane) >= patienceMs) {
        // It gets only a connection that nobody else wants, or a long queue would scatter every tenant.
        impatient ??= lane;
      }
    }
    return best ?? impatient;
  }

  /** Whether all of the share's homes are busy, and one of them is likely to be free in a moment. */
  awaitsHome(share: Share, now: number): boolean {
    if (!share.isTenant) return false;
    let isSoon = false;
    for (const home of share.homes) {
      const lease = this.#leases.get(home);
      if (!lease) return false;
      isSoon ||= now - lease.since < this.#limits.homeWaitMs && lease.lane.share.throttledUntil < now;
    }
    return isSoon;
  }

  /**
   * The share's oldest idle home, or else the idle backend that knows the fewest shares. Undefined too when that one is
   * filling up and `canOpen`: the more backends tenants are spread over, the more of them stay cached.
   */
  takeIdle(share: Share, canOpen: boolean): Connection | undefined {
    let choice = share.homes.find((home) => !this.#leases.get(home));
    if (!choice) {
      for (const connection of this.idle) {
        if (connection.shares.size <= (choice?.shares.size ?? Infinity)) choice = connection;
      }
      if (!choice || (canOpen && share.isTenant && choice.shares.size * 4 >= this.#limits.maxSharesPerConnection)) {
        return undefined;
      }
    }
    this.idle.splice(this.idle.lastIndexOf(choice), 1);
    return choice;
  }

  lend(connection: Connection, lane: Lane, text: string | undefined): Lease {
    const { share } = lane;
    if (!connection.shares.has(share.id)) {
      connection.shares.add(share.id);
      share.homes.push(connection);
    }
    connection.loans++;
    const lease = { connection, lane, text, since: performance.now() };
    this.#leases.set(connection, lease);
    return lease;
  }

  putIdle(connection: Connection, now: number): void {
    connection.idleSince = now;
    this.#leases.set(connection, undefined);
    this.idle.push(connection);
  }

  remove(connection: Connection): void {
    if (!this.connections.delete(connection)) return;
    this.#leases.delete(connection);
    const index = this.idle.indexOf(connection);
    if (index >= 0) this.idle.splice(index, 1);
    for (const id of connection.shares) {
      const share = this.share(id);
      share.homes.splice(share.homes.indexOf(connection), 1);
      this.forgetIfDone(share);
    }
  }
}

import { CROWD, HOME_PATIENCE, NURSERY, SPARE_FULLNESS, type PoolLimits } from '../limits.ts';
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
 *
 * Among many tenants, each is settled in one of the few backends that are being filled, the nurseries. Tenants that are
 * active together so come to live together: fewer backends are warmed, and their carpools are fuller.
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
  readonly #nurseries = new Set<Connection>();
  readonly #leases = new Map<Connection, Lease | undefined>();
  #medianLoanMs = 1;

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

  /** The tenant's first home, if others live there too. */
  sharedHomeOf(id: string): Connection | undefined {
    const share = this.#shares.get(id);
    const home = share?.isTenant && !this.#isNewcomer(share) ? share.homes[0] : undefined;
    return home && home.shares.size > 1 ? home : undefined;
  }

  forgetIfDone(share: Share): void {
    if (share.homes.length === 0 && share.active === 0 && share.queued === 0) this.#shares.delete(share.id);
  }

  /** Of the lanes that could start now, the one whose share holds the fewest connections. */
  neediest(throttle: Throttle, now: number): Lane | undefined {
    let best: Lane | undefined;
    let impatient: Lane | undefined;
    const patienceMs = this.homeWaitMs * HOME_PATIENCE;
    for (const lane of this.waiting) {
      const { share } = lane;
      if ((best && share.active >= best.share.active) || !throttle.admits(lane, now)) continue;
      if (!this.awaitsHome(share, now)) {
        if (share.active === 0) return lane;
        best = lane;
      } else if (
        !this.#isNewcomer(share) &&
        (lane.queue.length > share.homes.length || now - waitingSince(lane) >= patienceMs)
      ) {
        // It gets only a connection that nobody else wants, or a long queue would scatter every tenant.
        impatient ??= lane;
      }
    }
    return best ?? impatient;
  }

  /** Whether all of the share's homes, or else the nurseries, are busy, and one is likely to be free in a moment. */
  awaitsHome(share: Share, now: number): boolean {
    if (!share.isTenant) return false;
    if (!this.#isNewcomer(share)) return this.#isSoonFree(share.homes, now);
    return this.#hasAllNurseries && (this.#nurseries.size === 0 || this.#isSoonFree(this.#nurseries, now));
  }

  /** Backends that are opening count, or every newcomer would open one meanwhile. */
  get #hasAllNurseries(): boolean {
    return this.#nurseries.size + this.connections.size - this.#leases.size >= NURSERY.backends;
  }

  /**
   * How long a backend may be busy before it counts as held up. When every loan is long, as when a crowd is cold or the
   * server is saturated, another backend is no quicker, and warming it only adds to the work.
   */
  get homeWaitMs(): number {
    const { homeWaitMs } = this.#limits;
    if (!this.#isCrowded) return homeWaitMs;
    return Math.max(homeWaitMs, Math.min(this.#medianLoanMs * CROWD.medianLoans, CROWD.longestWaitMs));
  }

  get #isCrowded(): boolean {
    return this.#shares.size > this.#limits.maxSharesPerConnection * SPARE_FULLNESS;
  }

  #isNewcomer(share: Share): boolean {
    return share.isTenant && !share.isSettled && this.#isCrowded;
  }

  #isSoonFree(connections: Iterable<Connection>, now: number): boolean {
    let isSoon = false;
    for (const connection of connections) {
      const lease = this.#leases.get(connection);
      if (!lease) return false;
      isSoon ||= now - lease.since < this.homeWaitMs && lease.lane.share.throttledUntil < now;
    }
    return isSoon;
  }

  /** The share's oldest idle home, or an idle nursery, or else a spare. Undefined asks for a new backend. */
  takeIdle(share: Share, canOpen: boolean): Connection | undefined {
    const isIdle = (connection: Connection): boolean => !this.#leases.get(connection);
    let choice: Connection | undefined;
    if (!this.#isNewcomer(share)) choice = share.homes.find(isIdle);
    else if (this.#hasAllNurseries) choice = emptiest([...this.#nurseries].filter(isIdle));
    choice ??= this.#lastUsed(share) ?? this.#spare(share, canOpen);
    if (choice) this.idle.splice(this.idle.lastIndexOf(choice), 1);
    return choice;
  }

  /** For one of a few tenants that has no home yet. That backend has the catalogue's pages mapped, and in the cache. */
  #lastUsed(share: Share): Connection | undefined {
    if (!share.isTenant || share.homes.length > 0 || this.#isCrowded) return undefined;
    return this.idle.findLast(({ fullness }) => fullness < SPARE_FULLNESS);
  }

  /** The idle backend that remembers least, unless it is filling up and a new one can be had. */
  #spare(share: Share, canOpen: boolean): Connection | undefined {
    const spare = emptiest(this.idle);
    if (!spare || !share.isTenant || spare.fullness < SPARE_FULLNESS) return spare;
    const hasStale = performance.now() - (this.idle[0]?.idleSince ?? Infinity) > NURSERY.staleMs;
    return canOpen || (hasStale && spare.fullness >= NURSERY.full && this.#isNewcomer(share)) ? undefined : spare;
  }

  lend(connection: Connection, lane: Lane, text: string | undefined): Lease {
    const { share } = lane;
    if (!connection.shares.has(share.id)) {
      connection.shares.add(share.id);
      share.homes.push(connection);
    }
    if (this.#isNewcomer(share)) this.#settle(share, connection);
    if (connection.fullness >= NURSERY.full) this.#nurseries.delete(connection);
    connection.loans++;
    const lease = { connection, lane, text, since: performance.now() };
    this.#leases.set(connection, lease);
    return lease;
  }

  #settle(share: Share, connection: Connection): void {
    if (this.#nurseries.size < NURSERY.backends) this.#nurseries.add(connection);
    if (!this.#nurseries.has(connection)) return;
    share.homes.unshift(...share.homes.splice(share.homes.indexOf(connection), 1));
    share.isSettled = true;
  }

  putIdle(connection: Connection, now: number): void {
    const loanMs = now - (this.#leases.get(connection)?.since ?? now);
    // Equal steps up and down settle where half of the loans are longer.
    this.#medianLoanMs *= loanMs > this.#medianLoanMs ? CROWD.medianStep : 1 / CROWD.medianStep;
    connection.idleSince = now;
    this.#leases.set(connection, undefined);
    this.idle.push(connection);
  }

  remove(connection: Connection): void {
    if (!this.connections.delete(connection)) return;
    this.#leases.delete(connection);
    this.#nurseries.delete(connection);
    const index = this.idle.indexOf(connection);
    if (index >= 0) this.idle.splice(index, 1);
    for (const id of connection.shares) {
      const share = this.share(id);
      if (share.homes[0] === connection) share.isSettled = false;
      share.homes.splice(share.homes.indexOf(connection), 1);
      this.forgetIfDone(share);
    }
  }
}

/** Of equals, the last: among the idle, that lets the others time out. */
function emptiest(connections: readonly Connection[]): Connection | undefined {
  let found: Connection | undefined;
  for (const connection of connections) if (connection.fullness <= (found?.fullness ?? Infinity)) found = connection;
  return found;
}

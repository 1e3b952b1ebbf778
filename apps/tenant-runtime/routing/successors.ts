import { setTimeout as delay } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { isDatabaseError, isPaused } from '#postgres';
import { Problem } from '#problem';
import { areWritesPaused } from '#system-tables';
import { TenantCache } from '../tenants/tenant-cache.ts';
import type { Tenant } from '../tenants/tenant.ts';
import { PAUSE_WAIT } from './limits.ts';

/** How many deploys, moves and pauses in a row may overtake one request. */
const MAX_RELOADS = 4;
const POLL_MS = { first: 10, longest: 100 };

/** Finds the tenant with which a request that a deploy or a move has overtaken can run again. */
@Injectable()
export class Successors {
  /** The writes that wait for one pause share one loop, and none of them holds a connection. */
  readonly #pauses = new WeakMap<Tenant, Promise<Tenant | undefined>>();

  constructor(private readonly tenants: TenantCache) {}

  /** Throws `error` unless it came from holding a stale tenant, or from a pause that ends soon. */
  async after(error: unknown, tenant: Tenant, reloads: number, onlyReads: boolean): Promise<Tenant> {
    const isLost = onlyReads && error instanceof Problem && error.code === 'unavailable';
    if (!isLost && !isPaused(error) && !mayBeStale(error)) throw error;
    if (reloads === MAX_RELOADS) {
      throw new Problem('unavailable', 'The tenant keeps changing. Try again shortly.', { cause: error });
    }
    let fresh: Tenant | undefined;
    if (isLost) fresh = await this.#newHome(tenant);
    else if (isPaused(error)) fresh = await this.#outwait(tenant);
    else fresh = await this.#reload(tenant);
    if (!fresh) throw error;
    // The request was let in by the rules of a tenant that has been purged, and whose slug another has taken.
    if (fresh.id !== tenant.id) throw new Problem('unavailable', 'The tenant has been replaced. Try again.');
    return fresh;
  }

  /** A database that a tenant has left is dropped, with its connections. Any other outage is no reason to reload. */
  async #newHome(tenant: Tenant): Promise<Tenant | undefined> {
    const current = await this.tenants.get(tenant.slug);
    return current.store.namespace === tenant.store.namespace ? undefined : current;
  }

  async #reload(stale: Tenant): Promise<Tenant | undefined> {
    let fresh = await this.tenants.reload(stale);
    // That may have been loaded for another reason, before the change.
    if (isSame(fresh, stale)) fresh = await this.tenants.reload(fresh);
    return isSame(fresh, stale) ? undefined : fresh;
  }

  #outwait(tenant: Tenant): Promise<Tenant | undefined> {
    const waiting = this.#pauses.get(tenant) ?? this.#poll(tenant).finally(() => this.#pauses.delete(tenant));
    this.#pauses.set(tenant, waiting);
    return waiting;
  }

  async #poll(tenant: Tenant): Promise<Tenant | undefined> {
    const deadline = Date.now() + PAUSE_WAIT.max;
    for (let pause = POLL_MS.first; Date.now() < deadline; pause = Math.min(pause * 1.2, POLL_MS.longest)) {
      await delay(pause);
      const current = await this.tenants.get(tenant.slug);
      if (!isSame(current, tenant)) return current;
      try {
        if (!(await areWritesPaused(current.store))) return current;
      } catch (error) {
        if (!mayBeStale(error)) throw error;
        return this.#reload(current);
      }
    }
    return undefined;
  }
}

function isSame(a: Tenant, b: Tenant): boolean {
  return a.id === b.id && a.version === b.version && a.store.namespace === b.store.namespace;
}

/** Errors about the catalogue: a missing fence, table, column or schema, or a plan that DDL broke as it ran. */
function mayBeStale(error: unknown): boolean {
  return isDatabaseError(error) && /^(42|3F|3D|0A|XX)/.test(error.code ?? '');
}

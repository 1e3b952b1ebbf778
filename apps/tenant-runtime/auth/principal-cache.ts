import { LRUCache } from 'lru-cache';
import type { Coverage } from './user-watch.ts';

/** How long a revocation can go unnoticed by a runtime that missed its notification. */
const FRESH_MS = 4000;
/** A token's own rows are read again after this long, even though no change to them has been reported. */
const LONGEST_MS = 60_000;
const MAX_TOKENS = 50_000;
const IDLE_MS = 60_000;

export interface Resolved {
  readonly principal: { readonly id: string };
  readonly expiresAt: number;
}

interface Entry<Tenant, Value> {
  /** Any change to a tenant loads a new object, so new settings, keys or roles make all of its entries miss. */
  readonly tenant: Tenant;
  readonly value: Value;
  readonly loadedAt: number;
  /** 0 once its user has changed. */
  freshUntil: number;
}

/** What bearer tokens stood for a moment ago. Refusals are never kept. */
export class PrincipalCache<Tenant extends { readonly id: string }, Value extends Resolved> {
  readonly #byUser = new Map<string, Set<Entry<Tenant, Value>>>();
  readonly #loading = new Map<string, { tenant: Tenant; result: Promise<Value>; changed: Set<string | null> }>();
  readonly #byToken = new LRUCache<string, Entry<Tenant, Value>>({
    max: MAX_TOKENS,
    dispose: (entry) => this.#unindex(entry),
  });
  #trimmedAt = 0;

  /** `catchUp` calls `forget` for every change in the time that it answers for. */
  constructor(
    private readonly resolve: (tenant: Tenant, token: string, earlier?: Value) => Promise<Value>,
    private readonly catchUp: (tenant: Tenant) => Coverage | Promise<Coverage>,
  ) {}

  get size(): number {
    return this.#byToken.size;
  }

  fresh(tenant: Tenant, token: string): Value | undefined {
    const entry = this.#byToken.get(token);
    return entry?.tenant === tenant && entry.freshUntil > Date.now() ? entry.value : undefined;
  }

  async load(tenant: Tenant, token: string): Promise<Value> {
    const stale = this.#byToken.peek(token);
    if (stale?.tenant !== tenant || !mayStillHold(stale)) return this.#resolve(tenant, token);
    const { from, to } = await this.catchUp(tenant);
    if (mayStillHold(stale) && from < stale.loadedAt) stale.freshUntil = Math.min(to + FRESH_MS, stale.value.expiresAt);
    return this.fresh(tenant, token) ?? this.#resolve(tenant, token);
  }

  /** Requests with one token share a load, unless a user of the tenant has changed since it began. */
  async #resolve(tenant: Tenant, token: string): Promise<Value> {
    const running = this.#loading.get(token);
    if (running?.tenant === tenant && running.changed.size === 0) return running.result;
    const began = Date.now();
    const stale = this.#byToken.peek(token);
    const result = this.resolve(tenant, token, stale?.tenant === tenant ? stale.value : undefined);
    const load = { tenant, result, changed: new Set<string | null>() };
    this.#loading.set(token, load);
    try {
      const value = await result;
      // A load that overlapped a change may have read what was there before it.
      const overtaken =
        this.#loading.get(token) !== load || load.changed.has(null) || load.changed.has(value.principal.id);
      const freshUntil = Math.min(began + FRESH_MS, value.expiresAt);
      if (!overtaken) this.#keep(token, { tenant, value, loadedAt: began, freshUntil });
      return value;
    } finally {
      if (this.#loading.get(token) === load) this.#loading.delete(token);
    }
  }

  /** A null `userId` stands for all of the tenant's users. */
  forget(tenantId: string, userId: string | null): void {
    for (const load of this.#loading.values()) if (load.tenant.id === tenantId) load.changed.add(userId);
    const entries = userId === null ? this.#byToken.values() : (this.#byUser.get(`${tenantId}:${userId}`) ?? []);
    for (const entry of entries) if (entry.tenant.id === tenantId) entry.freshUntil = 0;
  }

  #keep(token: string, entry: Entry<Tenant, Value>): void {
    this.#byToken.set(token, entry);
    const key = userKey(entry);
    this.#byUser.set(key, (this.#byUser.get(key) ?? new Set()).add(entry));
    if (Date.now() - this.#trimmedAt > IDLE_MS) this.#trim();
  }

  /** Idle entries would keep tenants and schemas in memory that are otherwise gone. */
  #trim(): void {
    this.#trimmedAt = Date.now();
    const idle = [...this.#byToken.entries()].filter(([, { freshUntil }]) => freshUntil < this.#trimmedAt - IDLE_MS);
    for (const [token] of idle) this.#byToken.delete(token);
  }

  #unindex(entry: Entry<Tenant, Value>): void {
    const key = userKey(entry);
    const entries = this.#byUser.get(key);
    entries?.delete(entry);
    if (entries?.size === 0) this.#byUser.delete(key);
  }
}

function mayStillHold({ freshUntil, loadedAt }: Entry<unknown, unknown>): boolean {
  return freshUntil > 0 && Date.now() < loadedAt + LONGEST_MS;
}

function userKey({ tenant, value }: Entry<{ readonly id: string }, Resolved>): string {
  return `${tenant.id}:${value.principal.id}`;
}

import { LRUCache } from 'lru-cache';

/** How long a revocation can go unnoticed by a runtime that missed its notification. */
const FRESH_MS = 4000;
const MAX_TOKENS = 50_000;
const IDLE_MS = 60_000;
/** How many of a tenant's tokens are confirmed together. Fewer are as cheap to load one by one. */
const CROWD = { least: 4, most: 500 };

export interface Resolved {
  readonly principal: { readonly id: string };
  readonly expiresAt: number;
}

interface Entry<Tenant, Value> {
  /** Any change to a tenant loads a new object, so new settings, keys or roles make all of its entries miss. */
  readonly tenant: Tenant;
  readonly value: Value;
  /** 0 once it is known to be out of date. */
  freshUntil: number;
}

/** A tenant's entries that have been used since they were last checked, in the order of their first such use. */
interface Crowd<Tenant, Value> {
  readonly entries: Set<Entry<Tenant, Value>>;
  confirming?: Promise<void>;
}

/** What bearer tokens stood for a moment ago. Refusals are never kept. */
export class PrincipalCache<Tenant extends { readonly id: string }, Value extends Resolved> {
  readonly #byUser = new Map<string, Set<Entry<Tenant, Value>>>();
  readonly #loading = new Map<string, { tenant: Tenant; result: Promise<Value>; changed: Set<string | null> }>();
  readonly #byToken = new LRUCache<string, Entry<Tenant, Value>>({
    max: MAX_TOKENS,
    dispose: (entry) => this.#unindex(entry),
  });
  readonly #crowds = new WeakMap<Tenant, Crowd<Tenant, Value>>();
  #trimmedAt = 0;

  /** `confirm` tells for many values at once whether each still holds. When in doubt it says no. */
  constructor(
    private readonly resolve: (tenant: Tenant, token: string, earlier?: Value) => Promise<Value>,
    private readonly confirm: (tenant: Tenant, values: readonly Value[]) => Promise<boolean[]>,
  ) {}

  get size(): number {
    return this.#byToken.size;
  }

  fresh(tenant: Tenant, token: string): Value | undefined {
    const entry = this.#byToken.get(token);
    if (entry?.tenant !== tenant || entry.freshUntil <= Date.now()) return undefined;
    this.#crowdOf(tenant).entries.add(entry);
    return entry.value;
  }

  async load(tenant: Tenant, token: string): Promise<Value> {
    const stale = this.#byToken.peek(token);
    const confirming = stale?.tenant === tenant && stale.freshUntil > 0 ? this.#confirmCrowd(stale) : undefined;
    if (confirming) await confirming;
    return (confirming && this.fresh(tenant, token)) ?? this.#loadAlone(tenant, token);
  }

  /** When one token of a busy tenant runs out, others are about to, and one statement renews them all. */
  #confirmCrowd(stale: Entry<Tenant, Value>): Promise<void> | undefined {
    const crowd = this.#crowdOf(stale.tenant);
    if (crowd.confirming || crowd.entries.size < CROWD.least) return crowd.confirming;
    const began = Date.now();
    const due = new Set([stale]);
    for (const entry of crowd.entries) {
      if (entry.freshUntil > began + FRESH_MS / 2 || due.add(entry).size === CROWD.most) break;
    }
    if (due.size < CROWD.least) return undefined;
    const entries = [...due];
    for (const entry of entries) crowd.entries.delete(entry);
    const renew = (confirmed: readonly boolean[]): void =>
      entries.forEach((entry, index) => {
        const holds = confirmed[index] === true && entry.freshUntil > 0;
        if (holds) entry.freshUntil = Math.min(began + FRESH_MS, entry.value.expiresAt);
      });
    const values = entries.map(({ value }) => value);
    return (crowd.confirming = this.confirm(stale.tenant, values)
      .then(renew)
      .finally(() => delete crowd.confirming));
  }

  #crowdOf(tenant: Tenant): Crowd<Tenant, Value> {
    let crowd = this.#crowds.get(tenant);
    if (!crowd) this.#crowds.set(tenant, (crowd = { entries: new Set() }));
    return crowd;
  }

  /** Requests with one token share a load, unless a user of the tenant has changed since it began. */
  async #loadAlone(tenant: Tenant, token: string): Promise<Value> {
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
      if (!overtaken) this.#keep(token, { tenant, value, freshUntil: Math.min(began + FRESH_MS, value.expiresAt) });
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
    this.#crowds.get(entry.tenant)?.entries.delete(entry);
    const key = userKey(entry);
    const entries = this.#byUser.get(key);
    entries?.delete(entry);
    if (entries?.size === 0) this.#byUser.delete(key);
  }
}

function userKey({ tenant, value }: Entry<{ readonly id: string }, Resolved>): string {
  return `${tenant.id}:${value.principal.id}`;
}

import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { ChangeFeed } from '#directory';
import { Host } from '#host';
import { Problem } from '#problem';
import { reportCache } from '#telemetry';
import { TenantLoader } from './tenant-loader.ts';
import type { Tenant } from './tenant.ts';

const MAX_REFUSALS = 1000;
const REFUSAL_MS = 1000;

export type PrincipalListener = (tenantId: string, userId: string | null) => void;

/** Loads a tenant on first use, and drops it when the registry says that it changed. */
@Injectable()
export class TenantCache implements OnModuleInit, OnApplicationShutdown {
  readonly #loaded: LRUCache<string, Tenant>;
  /** Kept apart, so that requests for made-up slugs cannot push real tenants out. */
  readonly #refusals = new LRUCache<string, Problem>({ max: MAX_REFUSALS, ttl: REFUSAL_MS });
  readonly #loading = new Map<string, Promise<Tenant | Problem>>();
  readonly #principalListeners: PrincipalListener[] = [];
  readonly #changeListeners: ((slug: string | null) => void)[] = [];
  #lookups = 0;
  #loads = 0;
  #feed: ChangeFeed | undefined;

  constructor(
    private readonly host: Host,
    private readonly loader: TenantLoader,
  ) {
    this.#loaded = new LRUCache({ max: host.config.maxLoadedTenants });
    reportCache(host.metrics, 'tenants', () => ({
      entries: this.#loaded.size,
      lookups: this.#lookups,
      misses: this.#loads,
    }));
  }

  /** Why this runtime serves no tenant. Losing the registry is no reason: the loaded tenants stay in service. */
  get obstacle(): string | undefined {
    return this.#feed ? this.#feed.obstacle : 'The runtime is starting.';
  }

  async onModuleInit(): Promise<void> {
    this.#feed = new ChangeFeed(this.host.config.databaseUrl, this.host.registry, {
      tenantChanged: (slug) => {
        this.#drop(slug);
        this.#tell(slug);
      },
      tierChanged: (name) => {
        this.#dropTier(name);
        this.#tell(null);
      },
      principalChanged: (tenantId, userId) => {
        for (const listener of this.#principalListeners) listener(tenantId, userId);
      },
      everythingChanged: () => {
        for (const cache of [this.#loaded, this.#refusals, this.#loading]) cache.clear();
        this.#tell(null);
      },
      registryLost: (err) => this.host.logger.warn({ err }, 'waiting for the registry'),
    });
    await this.#feed.poll();
  }

  async onApplicationShutdown(): Promise<void> {
    await this.#feed?.close();
  }

  /** A null `slug` stands for any number of tenants. */
  onChange(listener: (slug: string | null) => void): void {
    this.#changeListeners.push(listener);
  }

  /** A null `userId` stands for all of the tenant's users. */
  onPrincipalChange(listener: PrincipalListener): void {
    this.#principalListeners.push(listener);
  }

  /** A loaded tenant is returned as it is, which spares the usual request a turn of the event loop. */
  get(slug: string): Tenant | Promise<Tenant> {
    this.#lookups++;
    return this.#loaded.get(slug) ?? this.#load(slug);
  }

  /** Replaces a tenant that may be stale. Requests that hold the same stale one share a single load. */
  reload(stale: Tenant): Tenant | Promise<Tenant> {
    if (this.#loaded.peek(stale.slug) === stale) this.#drop(stale.slug);
    return this.get(stale.slug);
  }

  #tell(slug: string | null): void {
    for (const listener of this.#changeListeners) listener(slug);
  }

  #drop(slug: string): void {
    for (const cache of [this.#loaded, this.#refusals, this.#loading]) cache.delete(slug);
  }

  #dropTier(name: string): void {
    const members = [...this.#loaded.values()].filter(({ tier }) => tier.name === name);
    for (const { slug } of members) this.#drop(slug);
    // Which tier a load under way will find is not known yet.
    this.#loading.clear();
  }

  async #load(slug: string): Promise<Tenant> {
    // Until the feed has joined, deploys would not wait for this runtime.
    if (this.obstacle) await this.#feed?.poll();
    if (this.obstacle) throw new Problem('unavailable', this.obstacle);
    const outcome = this.#refusals.get(slug) ?? (await (this.#loading.get(slug) ?? this.#startLoad(slug)));
    if (outcome instanceof Problem) throw outcome;
    return outcome;
  }

  async #startLoad(slug: string): Promise<Tenant | Problem> {
    this.#loads++;
    const loading = this.loader.load(slug);
    this.#loading.set(slug, loading);
    try {
      const outcome = await loading;
      // A change during the load removed it from the map. It may have read what was there before, so it is not kept.
      if (this.#loading.get(slug) === loading) {
        if (outcome instanceof Problem) this.#refusals.set(slug, outcome);
        else this.#loaded.set(slug, outcome);
      }
      return outcome;
    } finally {
      if (this.#loading.get(slug) === loading) this.#loading.delete(slug);
    }
  }
}

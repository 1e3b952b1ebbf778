import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { LRUCache } from 'lru-cache';
import { canonicalDomain, findDomainTenant, reservedNames } from '#domains';
import { Host } from '#host';
import { TenantCache } from '../tenants/tenant-cache.ts';
import { namedTenant } from './tenant-slug.ts';

type Request = FastifyRequest<{ Params: { slug?: string } }>;

const MAX_STRANGERS = 1000;
/** An address, or a name of one label, such as callers inside a network use. */
const NEVER_CUSTOM = /^[^.]*$|\.\d+$/;

/** Which tenant a `Host` belongs to. Answers are kept until the registry says that a tenant or a tier has changed. */
@Injectable()
export class CustomDomains {
  readonly #isReserved: (name: string) => boolean;
  readonly #slugs: LRUCache<string, string>;
  readonly #hostsOf = new Map<string, Set<string>>();
  /** Kept apart, so that requests for made-up hosts cannot push real domains out. */
  readonly #strangers = new LRUCache<string, true>({ max: MAX_STRANGERS });
  readonly #loading = new Map<string, Promise<string | undefined>>();
  /** Most installations are called by one name, which so costs a single comparison. */
  #lastOwnHost = '';

  constructor(
    private readonly host: Host,
    tenants: TenantCache,
  ) {
    this.#isReserved = reservedNames(host.config);
    this.#slugs = new LRUCache({
      max: host.config.maxLoadedTenants,
      dispose: (slug, hostname) => {
        const hosts = this.#hostsOf.get(slug);
        if (hosts?.delete(hostname) && hosts.size === 0) this.#hostsOf.delete(slug);
      },
    });
    tenants.onChange((slug) => this.#forget(slug));
  }

  /** The slug that a request names in any way. A promise only when its host has not been seen. */
  tenantOf(request: Request): string | undefined | Promise<string | undefined> {
    const { hostname } = request;
    const domain = this.#slugAt(hostname);
    if (!(domain instanceof Promise)) return this.#named(request, hostname, domain);
    return domain.then(
      (slug) => this.#named(request, hostname, slug),
      (error: unknown) => {
        // Loaded tenants stay in service while the registry is away, also under a name such as a load balancer's.
        const slug = this.#named(request, hostname, undefined);
        if (slug === undefined) throw error;
        return slug;
      },
    );
  }

  #named({ params, headers }: Request, hostname: string, domain: string | undefined): string | undefined {
    return namedTenant(
      { path: params.slug, hostname, domain, header: headers['x-tenant'] },
      this.host.config.baseDomain,
    );
  }

  #slugAt(hostname: string): string | undefined | Promise<string | undefined> {
    if (hostname === this.#lastOwnHost) return undefined;
    if (NEVER_CUSTOM.test(hostname) || this.#isReserved(hostname)) {
      this.#lastOwnHost = hostname;
      return undefined;
    }
    const slug = this.#slugs.get(hostname);
    if (slug !== undefined || this.#strangers.get(hostname)) return slug;
    const name = canonicalDomain(hostname);
    if (name !== hostname) return name === undefined ? undefined : this.#slugAt(name);
    return this.#loading.get(name) ?? this.#load(name);
  }

  async #load(name: string): Promise<string | undefined> {
    const loading = findDomainTenant(this.host.registry, name);
    this.#loading.set(name, loading);
    try {
      const slug = await loading;
      // A change during the load removed it from the map. It may have read what was there before, so it is not kept.
      if (this.#loading.get(name) === loading) this.#keep(name, slug);
      return slug;
    } finally {
      if (this.#loading.get(name) === loading) this.#loading.delete(name);
    }
  }

  #keep(name: string, slug: string | undefined): void {
    if (slug === undefined) return void this.#strangers.set(name, true);
    this.#slugs.set(name, slug);
    this.#hostsOf.set(slug, (this.#hostsOf.get(slug) ?? new Set<string>()).add(name));
  }

  #forget(slug: string | null): void {
    if (this.#strangers.size > 0) this.#strangers.clear();
    this.#loading.clear();
    if (slug === null) this.#slugs.clear();
    else for (const hostname of this.#hostsOf.get(slug) ?? []) this.#slugs.delete(hostname);
  }
}

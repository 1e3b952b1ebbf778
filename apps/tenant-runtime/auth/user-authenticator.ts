import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Host } from '#host';
import {
  findEntitlements,
  findUser,
  HostServices,
  identify,
  principalOf,
  tenantRealm,
  unitOf,
  type Caller,
  type Realm,
} from '#identity';
import { Jobs } from '#jobs';
import type { User } from '#query';
import type { Queryable } from '#sql';
import { reportCache } from '#telemetry';
import { Authenticator } from '../routing/authenticator.ts';
import { TenantCache } from '../tenants/tenant-cache.ts';
import type { Tenant } from '../tenants/tenant.ts';
import { PrincipalCache } from './principal-cache.ts';
import { UserWatch } from './user-watch.ts';

interface Authenticated {
  readonly caller: Caller;
  readonly principal: User;
  readonly expiresAt: number;
}

@Injectable()
export class UserAuthenticator extends Authenticator implements OnApplicationShutdown {
  readonly #realms = new WeakMap<Tenant, Realm>();
  readonly #watches = new WeakMap<Queryable, UserWatch>();
  readonly #services: HostServices;
  readonly #use = { lookups: 0, misses: 0 };
  readonly #cache = new PrincipalCache<Tenant, Authenticated>(
    async (tenant, token, earlier) => {
      const caller = await identify(this.realmOf(tenant), token, earlier?.caller);
      return { caller, principal: principalOf(tenant.schema, caller), expiresAt: caller.expiresAt };
    },
    ({ home }) => this.#watchOf(home).catchUp(),
  );

  constructor(
    private readonly host: Host,
    jobs: Jobs,
    tenants: TenantCache,
  ) {
    super();
    const forget = this.#cache.forget.bind(this.#cache);
    this.#services = new HostServices(host, jobs, forget);
    tenants.onPrincipalChange(forget);
    reportCache(host.metrics, 'principals', () => ({ entries: this.#cache.size, ...this.#use }));
  }

  authenticate(tenant: Tenant, token: string): User | Promise<User> {
    this.#use.lookups++;
    const known = this.#cache.fresh(tenant, token);
    if (known) return known.principal;
    this.#use.misses++;
    return this.#cache.load(tenant, token).then(({ principal }) => principal);
  }

  async find(tenant: Tenant, id: string): Promise<User | undefined> {
    const unit = unitOf(this.realmOf(tenant));
    const user = await findUser(unit, { id });
    if (!user || user.disabled) return undefined;
    const { entitlements } = await findEntitlements(unit, id, user.roles);
    return principalOf(tenant.schema, { user, entitlements });
  }

  realmOf(tenant: Tenant): Realm {
    let realm = this.#realms.get(tenant);
    if (!realm) this.#realms.set(tenant, (realm = tenantRealm(this.#services, this.host.config.runtimeUrl, tenant)));
    return realm;
  }

  #watchOf(home: Queryable): UserWatch {
    let watch = this.#watches.get(home);
    if (!watch) this.#watches.set(home, (watch = new UserWatch(home, this.#cache.forget.bind(this.#cache))));
    return watch;
  }

  /** Nest shuts global modules down last, so the queue is still open for the mail that is on its way. */
  onApplicationShutdown(): Promise<void> {
    return this.#services.drain();
  }
}

import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { invalidFields } from '#problem';
import type { Tenant } from '#registry';
import type { Queryable } from '#sql';
import { enforceQuota, findTier, requireFeature, UNLIMITED, type Feature, type Quota, type Tier } from '#tiers';

type Tiered = Pick<Tenant, 'tier'>;

/** A tenant's tier as it is now: nothing is cached. It does not use the pool of `Registry.transaction`. */
@Injectable()
export class Tiers {
  constructor(private readonly host: Host) {}

  async of({ tier: name }: Tiered, registry: Queryable = this.host.registry): Promise<Tier> {
    const tier = name === UNLIMITED.name ? UNLIMITED : await findTier(registry, name);
    if (!tier) throw invalidFields([{ field: 'tier', code: 'not_found', message: 'is not a known tier' }]);
    return tier;
  }

  async requireFeature(tenant: Tiered, feature: Feature): Promise<void> {
    requireFeature(await this.of(tenant), feature);
  }

  /** `amount` is what the tenant would have if the request were granted. Count it under a lock. */
  async enforceQuota(tenant: Tiered, quota: Quota, amount: number, advice?: string): Promise<void> {
    enforceQuota(await this.of(tenant), quota, amount, advice);
  }
}

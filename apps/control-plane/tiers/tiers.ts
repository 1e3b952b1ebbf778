import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { invalidFields } from '#problem';
import { TierRow, type RegistrySession, type Tenant } from '#registry';
import { lockName, type Queryable } from '#sql';
import { enforceQuota, findTier, readTier, requireFeature, UNLIMITED } from '#tiers';
import type { Feature, Tier } from '#tiers';

type Tiered = Pick<Tenant, 'tier'>;

/** A tenant's tier as it is now: nothing is cached. */
@Injectable()
export class Tiers {
  constructor(private readonly host: Host) {}

  async of({ tier: name }: Tiered, registry: Queryable = this.host.registry): Promise<Tier> {
    return name === UNLIMITED.name ? UNLIMITED : ((await findTier(registry, name)) ?? unknownTier());
  }

  async requireFeature(tenant: Tiered, feature: Feature): Promise<void> {
    requireFeature(await this.of(tenant), feature);
  }

  /** The tier, kept from being changed or deleted until the transaction ends. */
  async hold({ entities }: RegistrySession, name: string): Promise<Tier> {
    const row = await entities.findOne(TierRow, { where: { name }, lock: { mode: 'pessimistic_read' } });
    return readTier(row ?? unknownTier());
  }

  /** Call it in the transaction that adds a tenant, before the insert. `ownerId` is the account that will own it. */
  async admitTenant(session: RegistrySession, tenant: Tiered & Pick<Tenant, 'mode'>, ownerId?: string): Promise<void> {
    const tier = await this.hold(session, tenant.tier);
    if (tenant.mode === 'database') requireFeature(tier, 'databaseMode');
    if (ownerId === undefined || tier.limits.tenantsPerAccount === null) return;
    await lockName(session, `terrace.tenants of ${ownerId}`);
    const owned = await session.query({
      text: `SELECT FROM terrace.memberships JOIN terrace.tenants ON id = tenant_id
              WHERE account_id = $1 AND role = 'owner' AND tier = $2`,
      values: [ownerId, tier.name],
    });
    enforceQuota(tier, 'tenantsPerAccount', owned.length + 1, 'A deleted tenant counts until it is purged.');
  }
}

function unknownTier(): never {
  throw invalidFields([{ field: 'tier', code: 'not_found', message: 'is not a known tier' }]);
}

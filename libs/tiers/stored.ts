import type { Queryable } from '#sql';
import { FREE, UNLIMITED } from './built-in.ts';
import { changeTier, type Tier, type TierChanges } from './tier.ts';

/** A row of `terrace.tiers`. */
export interface StoredTier extends TierChanges {
  readonly name: string;
}

/** What a row leaves unsaid is as in `free` for that tier, and otherwise allowed: a release takes nothing away. */
export function readTier(stored: StoredTier): Tier {
  return changeTier(stored.name === FREE.name ? FREE : { ...UNLIMITED, name: stored.name }, stored);
}

/** The tier of a tenant, as it is now. A tenant that has been purged has none. */
export async function findTierOf(registry: Queryable, tenantId: string): Promise<Tier | undefined> {
  const [stored] = await registry.query<StoredTier>({
    text: `SELECT tier.name, tier.features, tier.limits
             FROM terrace.tenants tenant
             JOIN terrace.tiers tier ON tier.name = tenant.tier
            WHERE tenant.id = $1`,
    values: [tenantId],
    prepare: true,
  });
  return stored && readTier(stored);
}

export async function findTier(registry: Queryable, name: string): Promise<Tier | undefined> {
  const [stored] = await registry.query<StoredTier>({
    text: 'SELECT name, features, limits FROM terrace.tiers WHERE name = $1',
    values: [name],
    prepare: true,
  });
  return stored && readTier(stored);
}

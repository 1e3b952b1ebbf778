import type { Queryable } from '#sql';
import { readTier, type StoredTier } from '#tiers';

/** The slug of the tenant that is served at a custom domain, if one is. `name` is in its canonical spelling. */
export async function findDomainTenant(registry: Queryable, name: string): Promise<string | undefined> {
  const [found] = await registry.query<StoredTier & { slug: string }>({
    // A deleted tenant's slug can pass to a stranger with no further announcement, so it must not be cached.
    text: `SELECT tenant.slug, tier.name, tier.features
             FROM terrace.domains domain
             JOIN terrace.tenants tenant ON tenant.id = domain.tenant_id
             JOIN terrace.tiers tier ON tier.name = tenant.tier
            WHERE domain.name = $1 AND domain.verified_at IS NOT NULL AND tenant.status <> 'deleting'`,
    values: [name],
    prepare: true,
  });
  return found && readTier(found).features.customDomains ? found.slug : undefined;
}

import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { Domain, Registry, type Tenant } from '#registry';
import { qualify } from '#sql';
import { USERS_TABLE } from '#system-tables';
import { readStorage, sumUsage } from '#usage';
import { listWebhooks } from '#webhooks';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { features, limits } from '../tiers/tier-fields.ts';
import { Tiers } from '../tiers/tiers.ts';
import { rangeQuery, usageView } from './usage-fields.ts';

const summaryView = z.object({
  tier: z.object({ name: z.string(), features, limits }),
  /** By the names of the limits. */
  used: z.object({ storageBytes: z.int(), fileBytes: z.int(), users: z.int(), webhooks: z.int(), domains: z.int() }),
  storageMeasuredAt: timestamp.nullable(),
  since: z.string(),
  until: z.string().nullable(),
  total: usageView,
});

type Summary = z.output<typeof summaryView>;

const summary = endpoint({
  method: 'GET',
  path: '/tenants/:slug/usage/summary',
  summary: "Show what a tenant uses against its tier, and its totals: this month's, unless a range is given",
  access: 'viewer',
  query: rangeQuery,
  output: summaryView,
});

@Controller()
export class SummaryController {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly tiers: Tiers,
  ) {}

  @Endpoint(summary)
  async show({ tenant, query }: Call<typeof summary>): Promise<Summary> {
    const { since = `${new Date().toISOString().slice(0, 7)}-01T00:00:00Z`, until } = query;
    const { storageBytes, fileBytes, measuredAt } = await readStorage(this.host.registry, tenant.id);
    return {
      tier: await this.tiers.of(tenant),
      used: { storageBytes, fileBytes, ...(await this.count(tenant)) },
      storageMeasuredAt: measuredAt?.toISOString() ?? null,
      since,
      until: until ?? null,
      total: await sumUsage(this.host.registry, { tenantId: tenant.id, since, until }),
    };
  }

  private async count(tenant: Tenant): Promise<Record<'users' | 'webhooks' | 'domains', number>> {
    const { database, namespace } = this.stores.admin(tenant);
    const [users] = await database.query<{ count: number }>({
      text: `SELECT count(*)::int FROM ${qualify(namespace, USERS_TABLE)}`,
    });
    return {
      users: users?.count ?? 0,
      webhooks: (await listWebhooks(database, tenant.id)).length,
      domains: await this.registry.entities.countBy(Domain, { tenantId: tenant.id }),
    };
  }
}

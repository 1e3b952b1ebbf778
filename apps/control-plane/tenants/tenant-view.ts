import { z } from 'zod';
import type { Config } from '#config';
import { TENANT_MODES, TENANT_STATUSES, type Tenant } from '#registry';
import { timestamp } from '../api/fields.ts';

export const tenantView = z.object({
  id: z.string(),
  slug: z.string(),
  name: z.string(),
  mode: z.enum(TENANT_MODES),
  status: z.enum(TENANT_STATUSES),
  tier: z.string(),
  cluster: z.string(),
  version: z.int(),
  fleet: z.string().nullable(),
  fleetVersion: z.int().nullable(),
  url: z.string(),
  createdAt: timestamp,
  suspendedBy: z.enum(['owner', 'operator']).nullable(),
  purgeAt: timestamp.nullable(),
});

export type TenantView = z.output<typeof tenantView>;

export function viewTenant(tenant: Tenant, { runtimeUrl }: Config): TenantView {
  return tenantView.parse(
    Object.assign({ url: `${runtimeUrl}/t/${tenant.slug}` }, tenant, { cluster: tenant.cluster.name }),
  );
}

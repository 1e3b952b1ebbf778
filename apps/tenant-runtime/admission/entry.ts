import { DATA_TOKEN_PREFIX, openDataToken } from '#data-tokens';
import { Problem } from '#problem';
import { SERVICE_KEY_PREFIX, type Vault } from '#secrets';
import { requireAllowedAddress } from '#settings';
import { authenticateService } from '../routing/authenticator.ts';
import type { Tenant } from '../tenants/tenant.ts';

/** Whether the tenant's settings shut anybody out. */
export function isGuarded({ settings }: Tenant): boolean {
  return settings.maintenance.enabled || settings.network.allowedAddresses.length > 0;
}

/** The tenant's own rules on who gets in. They hold for a request, and for as long as a stream is open. */
export function requireEntry(vault: Vault, tenant: Tenant, address: string, token: string | undefined): void {
  const { network, maintenance } = tenant.settings;
  requireAllowedAddress(network, address);
  if (!maintenance.enabled) return;
  if (maintenance.allowServiceKeys && token?.startsWith(SERVICE_KEY_PREFIX)) {
    authenticateService(tenant, token);
    return;
  }
  if (maintenance.allowServiceKeys && token?.startsWith(DATA_TOKEN_PREFIX)) {
    openDataToken(vault, tenant.id, token);
    return;
  }
  const detail = maintenance.message ?? `${tenant.slug} is down for maintenance. Try again later.`;
  throw new Problem('maintenance', detail, { retryAfterSeconds: maintenance.retryAfterSeconds });
}

import { Module } from '@nestjs/common';
import { Host } from '#host';
import { Problem } from '#problem';
import { requireFeature } from '#tiers';
import { admitsOrigin } from '../routing/cors.ts';
import type { Answer, Call } from '../routing/route.ts';
import { TenantRouter } from '../routing/tenant-router.ts';

@Module({})
export class McpModule {
  constructor(host: Host, router: TenantRouter) {
    async function handle(call: Call): Promise<Answer> {
      requireOpen(call);
      const { exchange } = await import('./exchange.ts');
      return exchange(host.config, router.routes, call);
    }
    // The exchange itself changes nothing. Each tool is judged as the route that it calls.
    router.add({ method: 'POST', path: '/mcp', access: 'policy', onlyReads: true, handle });
  }
}

function requireOpen({ tenant, headers: { origin } }: Call): void {
  if (!tenant.settings.mcp.enabled) {
    throw new Problem('not_found', 'MCP is off for this tenant. An admin switches it on with the setting mcp.enabled.');
  }
  requireFeature(tenant.tier, 'mcp');
  // The protocol asks for this, against DNS rebinding.
  if (origin !== undefined && !admitsOrigin(tenant, origin)) {
    throw new Problem('forbidden', 'The origin is not in the setting cors.origins.');
  }
}

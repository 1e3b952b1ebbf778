import { Injectable } from '@nestjs/common';
import type { Administration } from '#access';
import type { Tenant } from '#registry';
import type { Schema } from '#schema';
import { readState } from '#system-tables';
import { authorOf, Realms } from '../accounts/realms.ts';
import type { TenantCall } from '../api/endpoint.ts';
import { SchemaSources } from '../deployments/schema-sources.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';

@Injectable()
export class DeployedSchemas {
  constructor(
    private readonly sources: SchemaSources,
    private readonly stores: TenantStores,
    private readonly realms: Realms,
  ) {}

  async of(tenant: Tenant): Promise<Schema> {
    const { schemaHash } = await readState(this.stores.rows(tenant));
    return this.sources.schemaOrEmpty(schemaHash);
  }

  async administration(call: TenantCall): Promise<Administration> {
    return { realm: this.realms.of(call.tenant), schema: await this.of(call.tenant), author: authorOf(call) };
  }
}

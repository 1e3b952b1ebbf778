import { Injectable } from '@nestjs/common';
import { createOutbox, forgetEvents, markTenants, type Outbox } from '#events';
import { Host } from '#host';
import { Registry, Tenant } from '#registry';
import { WEBHOOK_TABLES } from '#webhooks';
import { TenantStores } from '../tenants/tenant-stores.ts';

const CONSUMER_TABLES = [WEBHOOK_TABLES];

@Injectable()
export class Outboxes {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
  ) {}

  of(tenant: Tenant): Outbox {
    return { ...this.stores.admin(tenant), tenantId: tenant.id };
  }

  find(tenantId: string): Promise<Tenant | null> {
    return this.registry.entities.findOneBy(Tenant, { id: tenantId });
  }

  /** In the tenant's database, for all that it will hold. */
  create(tenant: Tenant): Promise<void> {
    return createOutbox(this.of(tenant).database, tenant.login, CONSUMER_TABLES);
  }

  forget(tenant: Tenant): Promise<void> {
    return forgetEvents(this.of(tenant));
  }

  /** Has the relay visit the tenant soon. Call it after giving a consumer work from outside the relay. */
  mark(tenantId: string): Promise<void> {
    return markTenants(this.host.registry, [tenantId]);
  }
}

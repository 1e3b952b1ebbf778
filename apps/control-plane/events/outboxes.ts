import { Injectable } from '@nestjs/common';
import { forgetEvents, markTenants, prepareOutbox, type Outbox } from '#events';
import { Host } from '#host';
import { Registry, Tenant } from '#registry';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { OUTBOX_FORMATS } from './outbox-formats.ts';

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

  /** Whether the tenant's events flow and its jobs run. Otherwise they wait for a change of the tenant. */
  isServed({ status }: Tenant): boolean {
    return status === 'active';
  }

  /** Makes or upgrades the shared schema of the tenant's database. It refuses one that a newer release has upgraded. */
  prepare(tenant: Tenant): Promise<void> {
    return prepareOutbox(this.of(tenant).database, tenant.login, OUTBOX_FORMATS);
  }

  forget(tenant: Tenant): Promise<void> {
    return forgetEvents(this.of(tenant));
  }

  /** Has the relay visit the tenant soon. Call it after giving a consumer work from outside the relay. */
  mark(tenantId: string): Promise<void> {
    return markTenants(this.host.registry, [tenantId]);
  }
}

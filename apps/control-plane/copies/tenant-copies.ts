import { Injectable } from '@nestjs/common';
import {
  adoptRecord,
  loadTenant,
  readTenant,
  type CopySite,
  type LoadOptions,
  type Manifest,
  type ReadOptions,
  type TenantCopy,
} from '#archive';
import { markTenants as markForSealing } from '#audit';
import { markTenants as markForRelay } from '#events';
import { requestSweeps } from '#files';
import { Host } from '#host';
import type { Target } from '#migrate';
import { Problem } from '#problem';
import { Tenant, type RegistrySession } from '#registry';
import { reportFileBytes, requestMeasurement } from '#usage';
import { Deployer } from '../deployments/deployer.ts';
import { Outboxes } from '../events/outboxes.ts';
import { namespaceSql } from '../provisioning/namespace.ts';

type Steering = Pick<Target, 'signal' | 'progress'>;

/**
 * Connects #archive to tenants. A `Tenant` says where the tables are, and need not be the registry's row: a move gives
 * the placement that it is on its way to.
 */
@Injectable()
export class TenantCopies {
  constructor(
    private readonly host: Host,
    private readonly deployer: Deployer,
    private readonly outboxes: Outboxes,
  ) {}

  /** The copy is good until `use` ends. Deploys wait until then. */
  read<Result>(
    tenant: Tenant,
    options: ReadOptions & Steering,
    use: (copy: TenantCopy) => Promise<Result>,
  ): Promise<Result> {
    return this.withSite(tenant, options, (site) => readTenant(site, options, use));
  }

  /** The tenant's database, login and outbox must exist. Its namespace is made, or replaced. */
  load(tenant: Tenant, copy: TenantCopy, options: Omit<LoadOptions, 'namespaceSql'> & Steering): Promise<void> {
    return this.withSite(tenant, options, (site) =>
      loadTenant(site, copy, { ...options, namespaceSql: namespaceSql(tenant) }),
    );
  }

  /** The registry's half of a load. Call it from `TenantChanges.apply`, so that the runtimes hear of it. */
  async adopt(session: RegistrySession, tenantId: string, manifest: Manifest): Promise<void> {
    await adoptRecord({ tenantId, registry: session, vault: this.host.vault }, manifest);
    await markForRelay(session, [tenantId]);
    await markForSealing(session, [tenantId]);
    await requestMeasurement(session, tenantId);
    // The tenant may have had files that the copy does not.
    await (manifest.files ? requestSweeps(session, [tenantId]) : reportFileBytes(session, tenantId, 0));
  }

  /** For work that must hold the tenant's turn, on the same connection, before and after a read or a load. */
  async withSite<Result>(
    tenant: Tenant,
    { signal, progress }: Steering,
    work: (site: CopySite) => Promise<Result>,
  ): Promise<Result> {
    const { registry, vault, storage } = this.host;
    await this.outboxes.prepare(tenant);
    try {
      return await this.deployer.withSession(tenant, (target) =>
        work({ ...target, signal, progress, tenantId: tenant.id, registry, vault, storage }),
      );
    } catch (error) {
      // A rollout has the tenant's turn, or a dead worker's last statement does. The operation has to come back.
      if (!(error instanceof Problem) || error.code !== 'operation_in_progress') throw error;
      throw new Problem('unavailable', error.message, { cause: error });
    }
  }
}

/** For the transaction that fails a restore or a clone. Its tenant has nothing to keep, and the slug should be free again. */
export async function discardUnfinished({ entities }: RegistrySession, id: string): Promise<void> {
  await entities.update(Tenant, { id, status: 'provisioning' }, { status: 'deleting', purgeAt: new Date() });
}

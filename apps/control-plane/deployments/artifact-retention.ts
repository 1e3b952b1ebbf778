import { Injectable } from '@nestjs/common';
import { Raw } from 'typeorm';
import { Host } from '#host';
import { isOlderThan, listArtifacts, purgeOlderThan } from '#migrate';
import { Registry, Tenant } from '#registry';
import { parseSettings } from '#settings';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { Workers } from '../workers/workers.ts';
import { Deployer } from './deployer.ts';

const SWEEP_MS = 3_600_000;

/** Purges the artifacts of tenants that set `artifacts.retentionDays`. A suspended tenant loses nothing. */
@Injectable()
export class ArtifactRetention {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly deployer: Deployer,
    private readonly workers: Workers,
  ) {
    workers.every('purge-old-artifacts', SWEEP_MS, () => this.sweep());
  }

  async sweep(): Promise<void> {
    const tenants = await this.registry.entities.find(Tenant, {
      select: { id: true },
      where: { settings: Raw((settings) => `${settings} #>> '{artifacts,retentionDays}' IS NOT NULL`) },
    });
    for (const { id: tenantId } of tenants) {
      if (this.workers.stopping.aborted) return;
      await this.visit(tenantId).catch((err: unknown) => {
        this.host.logger.warn({ err, tenantId }, 'old artifacts could not be purged');
      });
    }
  }

  /** Reads the tenant afresh, because the setting may have been turned off while the sweep was under way. */
  private async visit(tenantId: string): Promise<void> {
    const tenant = await this.registry.entities.findOneBy(Tenant, { id: tenantId, status: 'active' });
    const days = tenant && parseSettings(tenant.settings).artifacts.retentionDays;
    if (!tenant || days === null) return;
    const artifacts = await listArtifacts(this.stores.admin(tenant));
    if (!artifacts.some((artifact) => isOlderThan(artifact, days))) return;
    const purged = await this.deployer.withTarget(tenant, (target) => purgeOlderThan(target, days));
    this.host.logger.info({ tenantId, artifacts: purged.map(({ id }) => id) }, 'old artifacts were purged');
  }
}

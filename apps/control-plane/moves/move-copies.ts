import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { inSettledTurn, validatePending } from '#migrate';
import { claimSite, dropCopy, release, unseal } from '#move';
import { MoveCopy, Registry, Tenant } from '#registry';
import { TenantCopies } from '../copies/tenant-copies.ts';
import { Deployer } from '../deployments/deployer.ts';
import { Homes } from '../provisioning/homes.ts';
import { placementOf } from '../provisioning/placement.ts';
import { Workers } from '../workers/workers.ts';

const SWEEP_MS = 5000;

/** The tenant as if the copy were its home. */
export function tenantAt(copy: MoveCopy): Tenant {
  return Object.assign(new Tenant(), placementOf(copy), { id: copy.tenantId, cluster: copy.cluster });
}

/**
 * Ends moves, whether they switched or not. It goes by the registry alone, where the switch is one commit, so any worker
 * can do it after any crash: a copy that is still `arriving` has never been written to, and the tenant stays where it was.
 */
@Injectable()
export class MoveCopies {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly deployer: Deployer,
    private readonly sites: TenantCopies,
    private readonly homes: Homes,
    workers: Workers,
  ) {
    workers.repeat('tidying up after moves', SWEEP_MS, () => this.sweep());
  }

  /** Leaves the tenant writable, with nothing of these copies but what an unreachable cluster keeps from being dropped. */
  async settle(copies: readonly MoveCopy[]): Promise<void> {
    for (const { namespace } of copies) {
      const { entities } = this.registry;
      // After this, a mover that is only slow can no longer switch.
      await entities.update(MoveCopy, { namespace, stage: 'arriving' }, { stage: 'abandoned' });
      const copy = await entities.findOneBy(MoveCopy, { namespace });
      if (!copy) continue;
      if (copy.stage !== 'discarded') await this.tidyHome(copy);
      await this.drop(copy).catch((err: unknown) => {
        this.host.logger.warn({ err, tenantId: copy.tenantId, namespace }, 'a copy could not be dropped yet');
      });
    }
  }

  of(tenantId: string): Promise<MoveCopy[]> {
    return this.registry.entities.findBy(MoveCopy, { tenantId });
  }

  private async tidyHome({ namespace, tenantId, stage }: MoveCopy): Promise<void> {
    const { entities } = this.registry;
    const discard = async (): Promise<void> => {
      await entities.update(MoveCopy, { namespace }, { stage: 'discarded' });
    };
    const tenant = await entities.findOneBy(Tenant, { id: tenantId });
    if (!tenant) return discard();
    await this.sites.withSite(tenant, {}, async (site) => {
      if (stage === 'abandoned') await unseal(site, namespace);
      await inSettledTurn(site, async () => {
        // Another worker may have done it, and the fence may be that of a later move.
        if (!(await entities.existsBy(MoveCopy, { namespace, stage }))) return;
        await (stage === 'abandoned' ? release(site) : validatePending(site));
        await discard();
      });
    });
  }

  private async drop(copy: MoveCopy): Promise<void> {
    const { entities } = this.registry;
    const { namespace, mode } = copy;
    const former = tenantAt(copy);
    if (await this.homes.hasDatabase(former)) {
      await this.deployer.withSession(former, async (target) => {
        const site = { ...target, tenantId: former.id };
        await claimSite(site);
        // Once the row has gone the tenant may come back to this database, and its shared rows are then not the copy's.
        if (!(await entities.existsBy(MoveCopy, { namespace }))) return;
        await dropCopy(site);
        if (mode === 'schema') await entities.delete(MoveCopy, { namespace });
      });
    }
    if (mode === 'database') await this.homes.drop(former);
    await entities.delete(MoveCopy, { namespace });
  }

  /** For what a move could not tidy up itself before it ended. */
  private async sweep(): Promise<void> {
    const left = await this.registry.entities
      .createQueryBuilder(MoveCopy, 'copy')
      .where('NOT EXISTS (SELECT FROM terrace.operations o WHERE o.id = copy.operationId AND o.finished_at IS NULL)')
      .getMany();
    for (const copy of left) {
      await this.settle([copy]).catch((err: unknown) => {
        this.host.logger.warn({ err, tenantId: copy.tenantId }, 'a move could not be undone yet');
      });
    }
  }
}

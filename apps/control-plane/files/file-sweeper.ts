import { Injectable } from '@nestjs/common';
import { claimSweeps, releaseSweep, sweepFiles, type SweepClaim, type Swept } from '#files';
import { Host } from '#host';
import { inTurn } from '#migrate';
import { Problem } from '#problem';
import { Registry, Tenant } from '#registry';
import { readState } from '#system-tables';
import { reportFileBytes } from '#usage';
import { Deployer } from '../deployments/deployer.ts';
import { SchemaSources } from '../deployments/schema-sources.ts';
import { operationKind } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { Workers } from '../workers/workers.ts';

export const FILE_SWEEP = operationKind<{ immediate: boolean }, Swept>('file_sweep', { exclusive: true });

const POLL_MS = 2000;
const TENANTS_AT_ONCE = 2;
const RETRY_MS = 30_000;
/** A tenant that keeps asking gets at most a twentieth of a worker's time. */
const REST_FACTOR = 20;

interface Sweep {
  readonly thorough: boolean;
  readonly immediate?: boolean;
  readonly signal: AbortSignal;
}

/** Deletes the files that nothing holds, and measures the rest. A suspended tenant loses nothing. */
@Injectable()
export class FileSweeper {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly sources: SchemaSources,
    private readonly deployer: Deployer,
    private readonly workers: Workers,
    operations: Operations,
  ) {
    operations.handle(FILE_SWEEP, ({ tenant, input, signal }) =>
      this.sweep(tenant, { ...input, thorough: true, signal }),
    );
    workers.repeat('sweep-files', POLL_MS, () => this.sweepDue());
  }

  private async sweep(tenant: Tenant, options: Sweep): Promise<Swept> {
    const store = this.stores.admin(tenant);
    const { schemaHash } = await readState(store);
    const schema = await this.sources.schemaOrEmpty(schemaHash);
    const site = { ...store, tenantId: tenant.id, schema, storage: this.host.storage };
    const swept = await sweepFiles(site, { ...options, exclusively: (work) => this.inTurn(tenant, work) });
    await reportFileBytes(this.host.registry, tenant.id, swept.bytes);
    return swept;
  }

  private async sweepDue(): Promise<void> {
    while (!this.workers.stopping.aborted) {
      const claims = await claimSweeps(this.host.registry, TENANTS_AT_ONCE);
      if (claims.length === 0) return;
      await Promise.all(claims.map((claim) => this.visit(claim)));
    }
  }

  private async visit(claim: SweepClaim): Promise<void> {
    const { tenantId, thorough } = claim;
    const start = performance.now();
    let failed = false;
    try {
      const tenant = await this.registry.entities.findOneBy(Tenant, { id: tenantId, status: 'active' });
      const swept = tenant && (await this.sweep(tenant, { thorough, signal: this.workers.stopping }));
      if (swept && swept.deleted + swept.strays > 0) this.host.logger.info({ tenantId, ...swept }, 'files were swept');
    } catch (err) {
      failed = true;
      const isPassing =
        this.workers.stopping.aborted || (err instanceof Problem && err.code === 'operation_in_progress');
      this.host.logger[isPassing ? 'debug' : 'warn']({ err, tenantId }, 'files could not be swept');
    }
    const restMs = failed ? RETRY_MS : Math.min((performance.now() - start) * REST_FACTOR, RETRY_MS);
    await releaseSweep(this.host.registry, claim, { failed, restMs });
  }

  /** The turn is the one that a backup, a restore and a move hold. */
  private inTurn(tenant: Tenant, work: () => Promise<void>): Promise<void> {
    const { id, slug, namespace, databaseName, clusterId } = tenant;
    return this.deployer.withTarget(tenant, (target) =>
      inTurn(target, async () => {
        // The copy that a move leaves behind does not know of the files that came after it.
        if (await this.registry.entities.existsBy(Tenant, { id, namespace, databaseName, clusterId })) return work();
        throw new Problem('operation_in_progress', `${slug} has moved.`);
      }),
    );
  }
}

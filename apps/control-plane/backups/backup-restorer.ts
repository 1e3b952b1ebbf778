import { Injectable } from '@nestjs/common';
import { loadTenant, type Manifest, type OpenArchive } from '#archive';
import { Host } from '#host';
import { unitOf, writeAudit } from '#identity';
import { inSettledTurn } from '#migrate';
import { Problem } from '#problem';
import { Registry, Tenant, type Backup } from '#registry';
import { enforceQuota, requireFeature } from '#tiers';
import { Realms } from '../accounts/realms.ts';
import { AuditChains } from '../audit/audit-chains.ts';
import { discardUnfinished, TenantCopies } from '../copies/tenant-copies.ts';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { Homes } from '../provisioning/homes.ts';
import { namespaceSql } from '../provisioning/namespace.ts';
import { runSteps } from '../provisioning/steps.ts';
import { TenantChanges } from '../tenants/tenant-changes.ts';
import { viewTenant, type TenantView } from '../tenants/tenant-view.ts';
import { Tiers } from '../tiers/tiers.ts';
import { BackupStore } from './backup-store.ts';
import { BackupTaker, failBackups } from './backup-taker.ts';
import { rowsOf } from './backup-views.ts';
import { OVERWRITE, RESTORE, type OverwriteInput, type RestoreInput } from './kinds.ts';
import { isLoaded, markAdopted, RESTORE_AUDIT_MODEL } from './overwrite-stage.ts';
import { Retention } from './retention.ts';

/**
 * The tables change in one transaction, and the registry in another just after. An overwrite that dies between the two is
 * followed by an attempt that does only the second, so what was written to the restored tables meanwhile stays.
 */
@Injectable()
export class BackupRestorer {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly store: BackupStore,
    private readonly taker: BackupTaker,
    private readonly retention: Retention,
    private readonly copies: TenantCopies,
    private readonly homes: Homes,
    private readonly chains: AuditChains,
    private readonly changes: TenantChanges,
    private readonly tiers: Tiers,
    private readonly realms: Realms,
    operations: Operations,
  ) {
    operations.handle(RESTORE, (context) => this.restore(context), discardUnfinished);
    operations.handle(OVERWRITE, (context) => this.overwrite(context), failBackups);
  }

  private async restore(context: OperationContext<RestoreInput>): Promise<TenantView> {
    const { tenant, input, signal, progress } = context;
    if (tenant.status !== 'provisioning') return this.view(tenant);
    const { backup, manifest } = await this.check(context);
    await runSteps(context, await this.homes.databaseSteps(tenant));
    const { trusted } = backup;
    await this.store.open(backup, signal, (archive) =>
      this.copies.load(tenant, archive, {
        trusted,
        paused: input.paused,
        signal,
        progress,
        beforeCommit: archive.finish,
      }),
    );
    await this.changes.apply(tenant.id, async (session) => {
      await this.copies.adopt(session, tenant.id, manifest);
      const active = { status: 'active', provisionedAt: new Date() } as const;
      await session.entities.update(Tenant, { id: tenant.id, status: 'provisioning' }, active);
    });
    return this.view(tenant);
  }

  private async overwrite(context: OperationContext<OverwriteInput>): Promise<TenantView> {
    const { id: operationId, tenant, input, signal } = context;
    if (!input.adopted) {
      const hasTables = await this.chains.exclude(tenant, (store) => isLoaded(store, input.backupId, operationId));
      if (hasTables) {
        const backup = await this.store.findReady(null, input.backupId);
        await this.adopt(context, (await this.store.open(backup, signal, measure)).manifest);
      } else await this.replace(context);
    }
    if (input.safeguardId) await this.retention.afterRestore(tenant, input.safeguardId);
    return this.view(tenant);
  }

  private async replace(context: OperationContext<OverwriteInput>): Promise<void> {
    const { id: operationId, tenant, input, actor, signal } = context;
    const { safeguardId, paused, address, requestId } = input;
    const { backup, manifest } = await this.check(context);
    requireFleetSchema(tenant, manifest);
    if (safeguardId) {
      await this.store.begin(this.registry, tenant.id, {
        id: safeguardId,
        kind: 'before_restore',
        label: null,
        operationId,
      });
      await this.taker.take(context, safeguardId);
      await this.retention.beforeRestore(tenant, safeguardId);
    }
    const { takenAt, version } = manifest;
    const entry = {
      model: RESTORE_AUDIT_MODEL,
      recordId: backup.id,
      action: 'restore',
      after: JSON.stringify({ takenAt, version, uploaded: !backup.trusted, operationId }),
    };
    // The sealer must not meet the restored log with the anchor of the one that it replaces.
    await this.chains.exclude(tenant, () =>
      this.copies.withSite(tenant, context, (site) =>
        inSettledTurn(site, async () => {
          await this.store.open(backup, signal, (archive) =>
            loadTenant(site, archive, {
              trusted: backup.trusted,
              paused,
              inPlace: true,
              namespaceSql: namespaceSql(tenant),
              beforeCommit: async (transaction) => {
                await archive.finish();
                await writeAudit(unitOf(this.realms.of(tenant), transaction), { actor, address, requestId }, entry);
              },
            }),
          );
          await this.adopt(context, manifest);
        }),
      ),
    );
  }

  private adopt({ id, tenant }: OperationContext<OverwriteInput>, manifest: Manifest): Promise<void> {
    return this.changes.apply(tenant.id, async (session) => {
      await this.copies.adopt(session, tenant.id, manifest);
      await markAdopted(session, id);
    });
  }

  /** Reads the whole archive before anything is made or changed. */
  private async check(context: OperationContext<RestoreInput>): Promise<{ backup: Backup; manifest: Manifest }> {
    const { tenant, input, signal, progress } = context;
    await progress({ message: 'Checking the archive' });
    const backup = await this.store.findReady(null, input.backupId);
    const { manifest, rowBytes } = await this.store.open(backup, signal, measure);
    // A tenant can always have its own past back. Anything else must fit its tier.
    if (!backup.trusted || manifest.tenantId !== tenant.id) {
      const tier = await this.tiers.of(tenant);
      const webhooks = rowsOf(manifest, 'shared', 'webhooks');
      if (webhooks > 0) requireFeature(tier, 'webhooks');
      enforceQuota(tier, 'webhooks', webhooks);
      if (manifest.files?.count) requireFeature(tier, 'files');
      enforceQuota(tier, 'fileBytes', manifest.files?.bytes ?? 0);
      // Rows as text can take twice the room that they do in a table.
      enforceQuota(tier, 'storageBytes', rowBytes / 2);
      enforceQuota(tier, 'users', backup.contents?.users ?? 0);
    }
    return { backup, manifest };
  }

  private async view({ id }: Tenant): Promise<TenantView> {
    return viewTenant(await this.registry.entities.findOneByOrFail(Tenant, { id }), this.host.config);
  }
}

async function measure({ manifest, rows, finish }: OpenArchive): Promise<{ manifest: Manifest; rowBytes: number }> {
  let rowBytes = 0;
  for (const table of manifest.tables) {
    for await (const chunk of rows(table)) if (table.group === 'model') rowBytes += chunk.length;
  }
  await finish();
  return { manifest, rowBytes };
}

function requireFleetSchema({ id, slug, fleet, version }: Tenant, taken: Pick<Manifest, 'tenantId' | 'version'>): void {
  if (fleet === null || (taken.tenantId === id && taken.version === version)) return;
  const detail = `${slug} has the schema of the fleet ${fleet}, and the backup has another. Take ${slug} out of the fleet first.`;
  throw new Problem('invalid_state', detail, { extensions: { fleet } });
}

import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { z } from 'zod';
import { markTenants as markForSealing } from '#audit';
import { announceChange, awaitRuntimes } from '#directory';
import { Host } from '#host';
import { moveTenant, type MoveReport } from '#move';
import { Problem } from '#problem';
import { Cluster, MoveCopy, Registry, Tenant } from '#registry';
import { readState } from '#system-tables';
import { UsageMeter } from '#usage';
import { lockChain } from '../audit/audit-chains.ts';
import { chooseCluster, lockPlacement } from '../clusters/choose-cluster.ts';
import { TenantCopies } from '../copies/tenant-copies.ts';
import { Outboxes } from '../events/outboxes.ts';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { Homes } from '../provisioning/homes.ts';
import { namespaceSql } from '../provisioning/namespace.ts';
import { place, placementOf } from '../provisioning/placement.ts';
import { runSteps } from '../provisioning/steps.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { viewTenant } from '../tenants/tenant-view.ts';
import { MOVE, type MoveInput, type moveView } from './kinds.ts';
import { MoveCopies, tenantAt } from './move-copies.ts';

type Context = OperationContext<MoveInput>;
type MoveView = z.output<typeof moveView>;

/** Connects #move to a tenant: where it goes, and the registry's record of that. An attempt starts from nothing. */
@Injectable()
export class Mover {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly homes: Homes,
    private readonly sites: TenantCopies,
    private readonly copies: MoveCopies,
    private readonly outboxes: Outboxes,
    private readonly meter: UsageMeter,
    operations: Operations,
  ) {
    operations.handle(MOVE, (context) => this.move(context));
  }

  private async move(context: Context): Promise<MoveView> {
    const { tenant } = context;
    const earlier = await this.switched(context);
    if (earlier) return this.finish(context, earlier);
    await this.copies.settle(await this.copies.of(tenant.id));
    const arriving = await this.reserve(context);
    if (!arriving) return this.view(tenant.id);

    let report: MoveReport | undefined;
    let failure: unknown;
    try {
      report = await this.carry(context, tenantAt(arriving));
    } catch (error) {
      failure = error;
    }
    // An error may have come after the switch, or in the place of its answer.
    const former = await this.switched(context);
    if (former) return this.finish(context, former, report);
    await this.copies.settle([arriving]).catch((err: unknown) => {
      this.host.logger.warn({ err, tenantId: tenant.id }, 'a move could not be undone yet');
    });
    throw failure;
  }

  /** The tenant's former home, once this operation has given it another. */
  private async switched({ id, tenant }: Context): Promise<MoveCopy | undefined> {
    return (await this.copies.of(tenant.id)).find(({ operationId, report }) => operationId === id && report !== null);
  }

  /** Records the copy before any of it exists. There is none to make for a tenant that is where it should be. */
  private async reserve({ id: operationId, tenant, input }: Context): Promise<MoveCopy | undefined> {
    const { id, slug, status, clusterId, provisionedAt, purgeAt } = tenant;
    const { mode = tenant.mode, cluster: named, leaving } = input;
    const keepsCluster = leaving ? leaving !== clusterId : (named ?? tenant.cluster.name) === tenant.cluster.name;
    if (keepsCluster && mode === tenant.mode) return undefined;
    if (purgeAt && purgeAt <= new Date()) throw new Problem('invalid_state', `${slug} is being purged.`);
    if (!provisionedAt) throw new Problem('invalid_state', `${slug} has no tables to move: its status is ${status}.`);

    return this.registry.transaction(async (session) => {
      const { entities } = session;
      await lockPlacement(session);
      const cluster = keepsCluster
        ? await entities.findOneByOrFail(Cluster, { id: clusterId })
        : await chooseCluster(session, named);
      // A drain that was called off has opened the cluster again.
      if (cluster.id === clusterId && mode === tenant.mode) return undefined;
      const suffix = `_${randomBytes(3).toString('hex')}`;
      const placement = await place(session, this.host.vault, cluster, { id, mode, suffix });
      if (await entities.existsBy(MoveCopy, { tenantId: id, databaseName: placement.databaseName })) {
        throw new Problem('unavailable', `An earlier copy of ${slug} in ${cluster.name} could not be dropped yet.`);
      }
      await entities.insert(MoveCopy, { ...placement, tenantId: id, operationId, stage: 'arriving' });
      return entities.findOneByOrFail(MoveCopy, { namespace: placement.namespace });
    });
  }

  private async carry(context: Context, arriving: Tenant): Promise<MoveReport> {
    const { tenant } = context;
    const steps = await this.homes.databaseSteps(arriving);
    if (steps.length > 0) await runSteps(context, steps);
    return this.sites.withSite(tenant, context, (source) =>
      this.sites.withSite(arriving, context, (target) =>
        moveTenant(source, target, {
          namespaceSql: namespaceSql(arriving),
          beforePause: async () => {
            await this.requireServable(arriving);
            // A sealer of the old copy must not move the anchor once another is at work on the new one.
            await lockChain(source.database, tenant.id);
          },
          switchOver: (report) => this.switchOver(context, arriving, report),
        }),
      ),
    );
  }

  /** Goes in as the runtimes will, since a pooler or `pg_hba.conf` may know the owner and refuse a new login. */
  private async requireServable(arriving: Tenant): Promise<void> {
    const { connections } = this.host;
    const { name, address, poolerAddress } = arriving.cluster;
    const url = this.stores.rowsUrl(arriving, poolerAddress ?? address);
    try {
      await readState({ database: connections.database(url), namespace: arriving.namespace });
    } catch (cause) {
      this.host.logger.warn({ err: cause, cluster: name }, "a cluster refused a tenant's login");
      const detail = `The runtimes could not reach the tenant in the cluster ${name}, so it was not moved. The log has the cause.`;
      throw new Problem('invalid_state', detail, { cause });
    }
  }

  private switchOver({ id: operationId, tenant }: Context, arriving: Tenant, report: MoveReport): Promise<void> {
    const { id } = tenant;
    return this.registry.transaction(async (session) => {
      const { entities } = session;
      // The password may have been resealed since the move began, and the secret that it had then be on its way out.
      const [reserved] = await session.query<{ password: string }>({
        text: `DELETE FROM terrace.move_copies WHERE namespace = $1 AND stage = 'arriving' RETURNING password`,
        values: [arriving.namespace],
      });
      if (!reserved) throw new Error('Another worker has given this move up');
      await entities.insert(MoveCopy, { ...placementOf(tenant), tenantId: id, operationId, stage: 'replaced', report });
      await entities.update(Tenant, { id }, { ...placementOf(arriving), password: reserved.password });
      await announceChange(session, id);
    });
  }

  private async finish({ tenant, progress }: Context, former: MoveCopy, report?: MoveReport): Promise<MoveView> {
    const { id } = tenant;
    await this.outboxes.mark(id);
    await markForSealing(this.registry, [id]);
    this.meter.wrote(id);
    await progress({ message: 'Dropping the old copy' });
    const { revision } = await this.registry.entities.findOneByOrFail(Tenant, { id });
    await awaitRuntimes(this.registry, revision);
    // The tenant has moved whatever becomes of this, and the sweep tries again.
    await this.copies.settle([former]).catch((err: unknown) => {
      this.host.logger.warn({ err, tenantId: id }, 'a move could not tidy up yet');
    });
    const { pauseMs, recopiedRows, tables } = report ?? (former.report as MoveReport);
    const rows = tables.reduce((sum, table) => sum + table.rows, 0);
    const from = { mode: former.mode, cluster: former.cluster.name };
    return { ...(await this.view(id)), from, pauseMs, rows, recopiedRows, tables: [...tables] };
  }

  private async view(id: string): Promise<MoveView> {
    const tenant = viewTenant(await this.registry.entities.findOneByOrFail(Tenant, { id }), this.host.config);
    return { ...tenant, from: null, pauseMs: 0, rows: 0, recopiedRows: 0, tables: [] };
  }
}

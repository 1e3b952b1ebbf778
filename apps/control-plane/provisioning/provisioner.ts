import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Host } from '#host';
import { Cluster, Registry, Tenant } from '#registry';
import { readState, SYSTEM_FORMAT } from '#system-tables';
import { AuditChains } from '../audit/audit-chains.ts';
import { FleetMembers } from '../fleets/fleet-members.ts';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { TenantChanges } from '../tenants/tenant-changes.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { viewTenant, type TenantView } from '../tenants/tenant-view.ts';
import { Workers } from '../workers/workers.ts';
import { closeRegistry, retimeLogins } from './cluster-objects.ts';
import { Homes } from './homes.ts';
import { PROVISION } from './kinds.ts';
import { createNamespace } from './namespace.ts';
import { namePrefix } from './placement.ts';
import { replaceSpare } from './spare.ts';
import { runSteps, type Step } from './steps.ts';

@Injectable()
export class Provisioner implements OnModuleInit {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly homes: Homes,
    private readonly changes: TenantChanges,
    private readonly chains: AuditChains,
    private readonly members: FleetMembers,
    private readonly workers: Workers,
    operations: Operations,
  ) {
    operations.handle(
      PROVISION,
      (context) => this.provision(context),
      async ({ entities }, id) => {
        await entities.update(Tenant, { id, status: 'provisioning' }, { status: 'failed' });
      },
    );
  }

  async onModuleInit(): Promise<void> {
    const { registry, config, connections, logger } = this.host;
    const prefix = await namePrefix(this.registry);
    for (const cluster of await this.registry.entities.find(Cluster)) {
      const server = connections.database(this.stores.serverUrl(cluster));
      const retiming = retimeLogins(server, prefix, config.statementTimeoutMs);
      // Another cluster may be down, which must not keep this process from starting.
      if (cluster.address === null) await retiming;
      else retiming.catch((err: unknown) => logger.warn({ err, cluster: cluster.name }, 'logins were not retimed'));
    }
    if (!(await closeRegistry(registry))) {
      logger.warn("Tenants' logins can connect to the registry's database. As its owner, REVOKE CONNECT FROM PUBLIC.");
    }
  }

  private async provision(context: OperationContext<null>): Promise<TenantView> {
    let { tenant } = context;
    await runSteps(context, [
      ...(await this.homes.databaseSteps(tenant)),
      ['Creating the tables', () => this.createTables(tenant)],
      ...this.fleetSteps(context),
      ['Activating the tenant', async () => (tenant = await this.activate(context))],
    ]);
    return viewTenant(tenant, this.host.config);
  }

  private async createTables(tenant: Tenant): Promise<void> {
    await createNamespace(this.stores.admin(tenant), tenant);
    if (tenant.mode !== 'schema') return;
    const shared = this.host.connections.database(this.stores.adminUrl(tenant));
    this.workers.runHere('making a spare', () => replaceSpare(shared, tenant.login));
  }

  private fleetSteps(context: OperationContext<null>): Step[] {
    const { fleet } = context.tenant;
    return fleet === null ? [] : [["Deploying the fleet's schema", () => this.members.admitNew(context, fleet)]];
  }

  private async activate({ tenant, attempt }: OperationContext<null>): Promise<Tenant> {
    const { id } = tenant;
    // An earlier attempt, by another release, may have made the tables.
    const isBlank = attempt === 1 && tenant.fleet === null;
    const { format, version } = isBlank
      ? { format: SYSTEM_FORMAT, version: 0 }
      : await readState(this.stores.admin(tenant));
    return this.changes.apply(id, async (session, current) => {
      await this.chains.begin(session, id);
      if (current.status !== 'provisioning') return current;
      // A rollout or an upgrade may have reached a fleet's new member since its state was read.
      const reached = { format: Math.max(format, current.format), version: Math.max(version, current.version) };
      const activation = { status: 'active', ...reached, provisionedAt: new Date() } as const;
      await session.entities.update(Tenant, { id }, activation);
      return Object.assign(current, activation);
    });
  }
}

import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Host } from '#host';
import { Cluster, Registry, Tenant } from '#registry';
import { readState } from '#system-tables';
import { AuditChains } from '../audit/audit-chains.ts';
import { Outboxes } from '../events/outboxes.ts';
import { FleetMembers } from '../fleets/fleet-members.ts';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { TenantChanges } from '../tenants/tenant-changes.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { viewTenant, type TenantView } from '../tenants/tenant-view.ts';
import { closeRegistry, createDatabase, createLogin, openDatabase, retimeLogins } from './cluster-objects.ts';
import { PROVISION } from './kinds.ts';
import { createNamespace } from './namespace.ts';
import { runSteps, type Step } from './steps.ts';

@Injectable()
export class Provisioner implements OnModuleInit {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly outboxes: Outboxes,
    private readonly changes: TenantChanges,
    private readonly chains: AuditChains,
    private readonly members: FleetMembers,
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
    const { registry, config, logger } = this.host;
    await retimeLogins(registry, config.statementTimeoutMs);
    if (!(await closeRegistry(registry))) {
      logger.warn("Tenants' logins can connect to the registry's database. As its owner, REVOKE CONNECT FROM PUBLIC.");
    }
  }

  private async provision(context: OperationContext<null>): Promise<TenantView> {
    const { tenant } = context;
    const { entities } = this.registry;
    const { sharedReady } = await entities.findOneByOrFail(Cluster, { id: tenant.clusterId });
    await runSteps(context, [
      ...(tenant.mode === 'schema' && sharedReady ? [] : this.databaseSteps(tenant)),
      ['Creating the tables', () => createNamespace(this.stores.admin(tenant), tenant)],
      ...this.fleetSteps(context),
      ['Activating the tenant', () => this.activate(tenant)],
    ]);
    return viewTenant(await entities.findOneByOrFail(Tenant, { id: tenant.id }), this.host.config);
  }

  /** For a tenant's own database, and for the shared one when the first schema-mode tenant arrives. */
  private databaseSteps(tenant: Tenant): Step[] {
    const { login, databaseName } = tenant;
    const server = this.stores.server(tenant);
    const timeoutMs = this.host.config.statementTimeoutMs;
    return [
      ['Creating the login', () => createLogin(server, login, this.stores.password(tenant), timeoutMs)],
      ['Creating the database', () => createDatabase(server, databaseName)],
      ['Opening the database', () => openDatabase(server, databaseName, login)],
      ['Creating the outbox', () => this.outboxes.prepare(tenant)],
    ];
  }

  private fleetSteps(context: OperationContext<null>): Step[] {
    const { fleet } = context.tenant;
    return fleet === null ? [] : [["Deploying the fleet's schema", () => this.members.admitNew(context, fleet)]];
  }

  private async activate(tenant: Tenant): Promise<void> {
    const { id, mode, clusterId } = tenant;
    // An earlier attempt, by another release, may have made the tables.
    const { format } = await readState(this.stores.admin(tenant));
    await this.changes.apply(id, async (session) => {
      const { entities } = session;
      await this.chains.begin(session, id);
      if (mode === 'schema')
        await entities.update(Cluster, { id: clusterId, sharedReady: false }, { sharedReady: true });
      await entities.update(
        Tenant,
        { id, status: 'provisioning' },
        { status: 'active', format, provisionedAt: new Date() },
      );
    });
  }
}

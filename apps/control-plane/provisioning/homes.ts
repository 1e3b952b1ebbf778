import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { withDatabase } from '#postgres';
import { Cluster, Registry, type ClusterAccess, type Tenant } from '#registry';
import { Outboxes } from '../events/outboxes.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { createDatabase, createLogin, dropDatabase, dropLogin, lockOut, openDatabase } from './cluster-objects.ts';
import { dropNamespace } from './namespace.ts';
import type { Step } from './steps.ts';

/** Makes and removes what holds a tenant's tables. A `Tenant` here says where, and need not be the registry's row. */
@Injectable()
export class Homes {
  /** The clusters whose shared database this process has found to be there and up to date. */
  private readonly prepared = new Set<string>();

  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly outboxes: Outboxes,
  ) {}

  /** For a tenant's own database, and for a cluster's shared one when its first schema-mode tenant arrives. */
  async databaseSteps(tenant: Tenant): Promise<Step[]> {
    const { entities } = this.registry;
    const { mode, clusterId: id, login, databaseName } = tenant;
    if (mode === 'schema' && this.prepared.has(id)) return [];
    if (mode === 'schema' && (await entities.existsBy(Cluster, { id, sharedReady: true }))) {
      await this.outboxes.prepare(tenant);
      this.prepared.add(id);
      return [];
    }
    const server = this.stores.server(tenant);
    const timeoutMs = this.host.config.statementTimeoutMs;
    const createOutbox = async (): Promise<void> => {
      await this.outboxes.prepare(tenant);
      if (mode === 'schema') await entities.update(Cluster, { id }, { sharedReady: true });
    };
    return [
      ['Creating the login', () => createLogin(server, login, this.stores.password(tenant), timeoutMs)],
      ['Creating the database', () => createDatabase(server, databaseName)],
      ['Opening the database', () => openDatabase(server, databaseName, login)],
      ['Creating the outbox', createOutbox],
    ];
  }

  /** False if making it failed before it was opened, or if it has been dropped. */
  async hasDatabase(tenant: Tenant): Promise<boolean> {
    const open = await this.stores.server(tenant).query({
      text: 'SELECT FROM pg_database WHERE datname = $1 AND datallowconn',
      values: [tenant.databaseName],
    });
    return open.length > 0;
  }

  dropSteps(tenant: Tenant): Step[] {
    if (tenant.mode === 'database')
      return this.databaseDropSteps(tenant.cluster, tenant.databaseName, [this.stores.rowsUrl(tenant)]);
    const drop = async (): Promise<void> => {
      if (!(await this.hasDatabase(tenant))) return;
      await dropNamespace(this.stores.admin(tenant));
      await this.outboxes.forget(tenant);
    };
    return [['Dropping the tables', drop]];
  }

  async drop(tenant: Tenant): Promise<void> {
    for (const [, run] of this.dropSteps(tenant)) await run();
  }

  /** With the login of the same name. */
  async dropDatabase(cluster: ClusterAccess, name: string): Promise<void> {
    for (const [, run] of this.databaseDropSteps(cluster, name, [])) await run();
  }

  /** `otherUrls` are those besides the owner's by which this process may be connected to it. */
  private databaseDropSteps(cluster: ClusterAccess, name: string, otherUrls: readonly string[]): Step[] {
    const { connections } = this.host;
    const url = this.stores.serverUrl(cluster);
    const server = connections.database(url);
    const disconnect = async (): Promise<void> => {
      await lockOut(server, name);
      for (const each of [withDatabase(url, { database: name }), ...otherUrls]) await connections.release(each);
    };
    return [
      ['Closing the login', disconnect],
      ['Dropping the database', () => dropDatabase(server, name)],
      ['Dropping the login', () => dropLogin(server, name)],
    ];
  }
}

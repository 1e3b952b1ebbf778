import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { withDatabase } from '#postgres';
import type { ClusterAccess, Tenant } from '#registry';
import type { Database, Store } from '#sql';
import { ownerUrl } from '../clusters/cluster-url.ts';

/** The ways into a tenant's tables. */
@Injectable()
export class TenantStores {
  constructor(private readonly host: Host) {}

  /** As the login that owns the tables and runs all DDL. It has no statement timeout. */
  admin(tenant: Tenant): Store {
    return { database: this.host.connections.database(this.adminUrl(tenant), tenant.id), namespace: tenant.namespace };
  }

  adminUrl(tenant: Tenant): string {
    return withDatabase(this.serverUrl(tenant.cluster), { database: tenant.databaseName });
  }

  /** As the runtimes' login, which can only read and write rows. */
  rows(tenant: Tenant): Store {
    return { database: this.host.connections.database(this.rowsUrl(tenant), tenant.id), namespace: tenant.namespace };
  }

  rowsUrl(tenant: Tenant, address = tenant.cluster.address): string {
    const { databaseName: database, login } = tenant;
    return withDatabase(address ?? this.host.config.databaseUrl, { database, login, password: this.password(tenant) });
  }

  password({ login, password }: Tenant): string {
    return this.host.vault.open(password, `login:${login}`);
  }

  /** The tenant's server, from outside its database: where logins and databases are made and dropped. */
  server(tenant: Tenant): Database {
    return this.host.connections.database(this.serverUrl(tenant.cluster), tenant.id);
  }

  serverUrl(cluster: ClusterAccess): string {
    return ownerUrl(this.host.vault, cluster) ?? this.host.config.databaseUrl;
  }
}

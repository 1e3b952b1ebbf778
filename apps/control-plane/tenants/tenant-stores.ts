import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { withDatabase } from '#postgres';
import type { Tenant } from '#registry';
import type { Database, Store } from '#sql';

/** The ways into a tenant's tables. */
@Injectable()
export class TenantStores {
  constructor(private readonly host: Host) {}

  /** As the login that owns the tables and runs all DDL. It has no statement timeout. */
  admin(tenant: Tenant): Store {
    return { database: this.host.connections.database(this.adminUrl(tenant), tenant.id), namespace: tenant.namespace };
  }

  adminUrl(tenant: Tenant): string {
    return withDatabase(this.host.config.databaseUrl, { database: tenant.databaseName });
  }

  /** As the runtimes' login, which can only read and write rows. */
  rows(tenant: Tenant): Store {
    return { database: this.host.connections.database(this.rowsUrl(tenant), tenant.id), namespace: tenant.namespace };
  }

  rowsUrl(tenant: Tenant): string {
    const { databaseName: database, login } = tenant;
    return withDatabase(this.host.config.databaseUrl, { database, login, password: this.password(tenant) });
  }

  password({ login, password }: Tenant): string {
    return this.host.vault.open(password, `login:${login}`);
  }

  /** The tenant's server, from outside its database: where logins and databases are made and dropped. */
  server(tenant: Tenant): Database {
    return this.host.connections.database(this.host.config.databaseUrl, tenant.id);
  }
}

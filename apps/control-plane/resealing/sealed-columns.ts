import { ownedBy, SHARED_TABLES, SYSTEM_TABLES, type Sealing } from '#archive';
import { anchorContext } from '#audit';
import { secretPurpose } from '#functions';
import { totpContext } from '#identity';
import { qualify, quoteText } from '#sql';
import { EVENTS_SCHEMA, USERS_TABLE } from '#system-tables';
import { keyContext } from '../backups/backup-store.ts';
import { clusterContext } from '../clusters/cluster-url.ts';
import { loginContext } from '../provisioning/placement.ts';

// Every stored value that the vault has sealed, but for settings. A test fails for one that resealing leaves behind.

export interface SealedColumn {
  readonly table: string;
  readonly column: string;
  /** Which rows. */
  readonly where: string;
  /** A column that tells those rows apart. */
  readonly key: string;
  /** The column that the context is made from, when that is not the key. */
  readonly by?: string;
  readonly context: (id: string) => string;
}

/** `sharedLogins` gives the login that a cluster's schema-mode tenants share, by the cluster's id. */
export function ofInstallation(sharedLogins: ReadonlyMap<string, string>): SealedColumn[] {
  const all = { where: 'true', key: 'id' };
  return [
    { ...all, table: 'terrace.clusters', column: 'password', context: clusterContext },
    {
      ...all,
      table: 'terrace.clusters',
      column: 'shared_password',
      context: (id) => loginContext(sharedLogins.get(id) ?? ''),
    },
    { ...all, table: 'terrace.move_copies', column: 'password', key: 'namespace', by: 'login', context: loginContext },
    { ...all, table: qualify('terrace', USERS_TABLE), column: 'totp_secret', context: totpContext },
  ];
}

export function inRegistry(tenantId: string): SealedColumn[] {
  const id = quoteText(tenantId);
  const where = `tenant_id = ${id}`;
  return [
    {
      table: 'terrace.tenants',
      column: 'password',
      where: `id = ${id}`,
      key: 'id',
      by: 'login',
      context: loginContext,
    },
    { table: 'terrace.audit_anchors', column: 'anchor', where, key: 'tenant_id', context: anchorContext },
    { table: 'terrace.backups', column: 'key', where, key: 'id', context: keyContext },
    {
      table: 'terrace.tenant_secrets',
      column: 'sealed',
      where,
      key: 'name',
      context: (name) => secretPurpose(tenantId, name),
    },
  ];
}

export function inTenantDatabase(tenantId: string, namespace: string): SealedColumn[] {
  const columnsOf = (table: string, where: string, sealed: Sealing | undefined): SealedColumn[] =>
    sealed?.columns.map((column) => ({ table, column, where, key: sealed.by, context: sealed.context })) ?? [];
  return [
    ...SYSTEM_TABLES.flatMap(({ name, sealed }) => columnsOf(qualify(namespace, name), 'true', sealed)),
    ...SHARED_TABLES.flatMap((table) =>
      columnsOf(qualify(EVENTS_SCHEMA, table.name), ownedBy(table, tenantId), table.sealed),
    ),
  ];
}

import { IsNull, type DataSource } from 'typeorm';
import { Cluster, DEFAULT_CLUSTER, Installation, type RegistrySession, type Tenant, type TenantMode } from '#registry';
import { randomToken, type Vault } from '#secrets';

/** Where a tenant's tables are. */
export type Placement = Pick<Tenant, 'mode' | 'clusterId' | 'databaseName' | 'namespace' | 'login' | 'password'>;

export function placementOf({ mode, clusterId, databaseName, namespace, login, password }: Placement): Placement {
  return { mode, clusterId, databaseName, namespace, login, password };
}

/** What the vault binds a login's password to. */
export function loginContext(login: string): string {
  return `login:${login}`;
}

const installationIds = new WeakMap<DataSource, string>();

/** Starts the name of every database and login, so that two installations can share a server. */
export async function namePrefix({ entities }: RegistrySession): Promise<string> {
  const id = installationIds.get(entities.dataSource) ?? (await entities.findOneByOrFail(Installation, {})).id;
  installationIds.set(entities.dataSource, id);
  return `terrace_${id}_`;
}

/** Of the database and login that a cluster's schema-mode tenants share. Two clusters can be on one server. */
export async function sharedName(session: RegistrySession, { id, name }: Cluster): Promise<string> {
  return `${await namePrefix(session)}shared${name === DEFAULT_CLUSTER ? '' : `_${id.slice(0, 8)}`}`;
}

/**
 * Chooses a tenant's database, schema and login before any of them exists, so that every attempt to make or to remove
 * them means the same ones. Names come from the tenant's id: a slug can be used again, and an id cannot. A move adds a
 * `suffix`, so that no name which has been fenced off ever comes to mean something again.
 */
export async function place(
  session: RegistrySession,
  vault: Vault,
  cluster: Cluster,
  { id, mode, suffix = '' }: { id: string; mode: TenantMode; suffix?: string },
): Promise<Placement> {
  const { entities } = session;
  const own = id.replaceAll('-', '') + suffix;
  const name = mode === 'schema' ? await sharedName(session, cluster) : (await namePrefix(session)) + own;
  const password = vault.seal(randomToken(), loginContext(name));
  const placement = { mode, clusterId: cluster.id, databaseName: name, namespace: `t_${own}`, login: name, password };
  if (mode === 'database') return placement;
  if (cluster.sharedPassword) return { ...placement, password: cluster.sharedPassword };

  await entities.update(Cluster, { id: cluster.id, sharedPassword: IsNull() }, { sharedPassword: password });
  const { sharedPassword } = await entities.findOneByOrFail(Cluster, { id: cluster.id });
  return { ...placement, password: sharedPassword ?? password };
}

import { IsNull } from 'typeorm';
import { Cluster, Installation, type RegistrySession, type Tenant, type TenantMode } from '#registry';
import { randomToken, type Vault } from '#secrets';

export type Placement = Pick<Tenant, 'clusterId' | 'databaseName' | 'namespace' | 'login' | 'password'>;

/**
 * Chooses a new tenant's database, schema and login before any of them exists, so that every attempt to make or to
 * remove them means the same ones. Names come from the tenant's id: a slug can be used again, and an id cannot.
 */
export async function place(
  { entities }: RegistrySession,
  vault: Vault,
  cluster: Cluster,
  { id, mode }: { id: string; mode: TenantMode },
): Promise<Placement> {
  const installation = await entities.findOneByOrFail(Installation, {});
  const compactId = id.replaceAll('-', '');
  const name = `terrace_${installation.id}_${mode === 'schema' ? 'shared' : compactId}`;
  const password = vault.seal(randomToken(), `login:${name}`);
  const placement = { clusterId: cluster.id, databaseName: name, namespace: `t_${compactId}`, login: name, password };
  if (mode === 'database') return placement;
  if (cluster.sharedPassword) return { ...placement, password: cluster.sharedPassword };

  await entities.update(Cluster, { id: cluster.id, sharedPassword: IsNull() }, { sharedPassword: password });
  const { sharedPassword } = await entities.findOneByOrFail(Cluster, { id: cluster.id });
  return { ...placement, password: sharedPassword ?? password };
}

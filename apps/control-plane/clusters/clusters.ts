import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { IsNull, Not } from 'typeorm';
import { announceCluster, awaitRuntimes } from '#directory';
import { Host } from '#host';
import { enforce, Problem } from '#problem';
import { Cluster, DEFAULT_CLUSTER, Registry, Tenant, MoveCopy, violates } from '#registry';
import { Homes } from '../provisioning/homes.ts';
import { sharedName } from '../provisioning/placement.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { Workers } from '../workers/workers.ts';
import { lockPlacement } from './choose-cluster.ts';
import { checkCluster, readHealth, type Health } from './cluster-checks.ts';
import { sealPassword, type ClusterUrl } from './cluster-url.ts';
import { CLUSTERS } from './limits.ts';

const CHECK_MS = 10_000;

export interface ClusterChange {
  readonly url?: ClusterUrl | undefined;
  readonly poolerUrl?: string | null | undefined;
  readonly capacity?: number | null | undefined;
  readonly status?: 'open' | 'closed' | undefined;
}

/** The PostgreSQL servers that hold tenants. */
@Injectable()
export class Clusters {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly homes: Homes,
    workers: Workers,
  ) {
    workers.repeat('checking clusters', CHECK_MS, async () => {
      const remote = await registry.entities.findBy(Cluster, { address: Not(IsNull()) });
      await Promise.all(remote.map((cluster) => this.health(cluster)));
    });
  }

  async find(name: string): Promise<Cluster> {
    const cluster = await this.registry.entities.findOneBy(Cluster, { name });
    if (!cluster) throw new Problem('not_found', `There is no cluster "${name}".`);
    return cluster;
  }

  /** Asks the server itself, and notes the answer for placement. */
  async health(cluster: Cluster): Promise<Health> {
    const health = await readHealth(this.host.connections.database(this.stores.serverUrl(cluster)));
    const { reachable, error } = health;
    if (reachable === cluster.reachable) return health;
    await this.registry.entities.update(Cluster, { id: cluster.id }, { reachable });
    const message = reachable ? 'a cluster is reachable again' : 'a cluster is not reachable';
    this.host.logger.warn({ cluster: cluster.name, error }, message);
    return health;
  }

  async register(name: string, given: ClusterChange): Promise<Cluster> {
    const id = randomUUID();
    const cluster = this.registry.entities.create(Cluster, {
      id,
      name,
      poolerAddress: null,
      ...this.columnsOf(id, given),
    });
    await this.check(cluster);
    try {
      await this.registry.transaction(async (session) => {
        await lockPlacement(session);
        enforce(CLUSTERS, (await session.entities.count(Cluster)) + 1);
        await session.entities.insert(Cluster, cluster);
      });
    } catch (error) {
      if (!violates(error, 'clusters_name_key')) throw error;
      const errors = [{ field: 'name', code: 'taken', message: 'is taken' }];
      throw new Problem('already_exists', `The cluster name "${name}" is taken.`, { errors });
    }
    return this.find(name);
  }

  /** Setting the status ends a drain, once the moves that it has begun are over. */
  async change(cluster: Cluster, given: ClusterChange): Promise<Cluster> {
    const { id, name } = cluster;
    const columns = this.columnsOf(id, given);
    const rerouted = given.url !== undefined || given.poolerUrl !== undefined;
    if (rerouted) await this.check(Object.assign(cluster, columns));
    const revision = await this.registry.transaction(async (session) => {
      await lockPlacement(session);
      if (Object.keys(columns).length > 0) await session.entities.update(Cluster, { id }, columns);
      return rerouted ? announceCluster(session, id) : undefined;
    });
    if (revision) await awaitRuntimes(this.registry, revision);
    return this.find(name);
  }

  /** One that cannot be reached is forgotten as it is, since it may be gone for good. */
  async remove(cluster: Cluster): Promise<void> {
    const { id: clusterId, name } = cluster;
    if (name === DEFAULT_CLUSTER) {
      throw new Problem('invalid_state', `The cluster ${name} holds the registry. Drain it, and it stays closed.`);
    }
    const { reachable } = await this.health(cluster);
    await this.registry.transaction(async (session) => {
      const { entities } = session;
      await lockPlacement(session);
      const tenant = await entities.findOneBy(Tenant, { clusterId });
      if (tenant) {
        throw new Problem(
          'still_referenced',
          `The cluster ${name} has tenants, such as ${tenant.slug}. Drain it first.`,
        );
      }
      if (!reachable) await entities.delete(MoveCopy, { clusterId, stage: 'discarded' });
      if (await entities.existsBy(MoveCopy, { clusterId })) {
        throw new Problem(
          'operation_in_progress',
          `A move into or out of ${name} has yet to finish. Try again shortly.`,
        );
      }
      await entities.delete(Cluster, { id: clusterId });
    });
    if (!reachable) return;
    const shared = await sharedName(this.registry, cluster);
    await this.homes
      .dropDatabase(cluster, shared)
      .catch((err: unknown) => this.host.logger.warn({ err, cluster: name }, `${shared} could not be dropped`));
  }

  private columnsOf(id: string, { url, poolerUrl, capacity, status }: ClusterChange): Partial<Cluster> {
    return {
      ...(url && { ...url, password: sealPassword(this.host.vault, id, url.password), reachable: true }),
      ...(poolerUrl !== undefined && { poolerAddress: poolerUrl }),
      ...(capacity !== undefined && { capacity }),
      ...(status && { status, drainId: null }),
    };
  }

  private async check(cluster: Cluster): Promise<void> {
    const { id: clusterId, poolerAddress, sharedReady } = cluster;
    const resident = await this.registry.entities.findOneBy(Tenant, { clusterId, provisionedAt: Not(IsNull()) });
    const knownDatabase = sharedReady ? await sharedName(this.registry, cluster) : resident?.databaseName;
    const url = this.stores.serverUrl(cluster);
    try {
      await checkCluster(this.host.connections, { url, poolerAddress, knownDatabase });
    } catch (error) {
      await this.host.connections.release(url);
      throw error;
    }
  }
}

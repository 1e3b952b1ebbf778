import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Cluster, CLUSTER_STATUSES, Registry } from '#registry';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';
import { BY_NAME, findPage } from '../api/find-page.ts';
import { pageOf, pageQuery, type Page } from '../api/paging.ts';
import { Operations } from '../operations/operations.ts';
import { label } from '../tenants/slug.ts';
import { countTenants } from './choose-cluster.ts';
import { healthView } from './cluster-checks.ts';
import { clusterUrl, poolerUrl } from './cluster-url.ts';
import { Clusters } from './clusters.ts';
import { Drainer, drainView } from './drainer.ts';
import { CLUSTER_CAPACITY, DRAIN_CONCURRENCY } from './limits.ts';

const clusterView = z.object({
  id: z.string(),
  name: z.string(),
  address: z.string().nullable(),
  poolerAddress: z.string().nullable(),
  status: z.enum(CLUSTER_STATUSES),
  reachable: z.boolean(),
  capacity: z.int().nullable(),
  tenants: z.int(),
  drainId: z.string().nullable(),
  createdAt: timestamp,
});

const settable = z.object({
  poolerUrl: poolerUrl.nullish(),
  capacity: z.int().min(0).max(CLUSTER_CAPACITY.max).nullish(),
  status: z.enum(['open', 'closed']).optional(),
});

const all = { access: 'operator', path: '/clusters' } as const;
const one = { access: 'operator', path: '/clusters/:name', params: z.object({ name: label }) } as const;

const registerCluster = endpoint({
  ...all,
  method: 'POST',
  summary: 'Register a PostgreSQL server to hold tenants',
  body: settable.extend({ name: label, url: clusterUrl }),
  status: 201,
  output: clusterView,
});

const listClusters = endpoint({
  ...all,
  method: 'GET',
  summary: 'List clusters by name',
  query: pageQuery,
  output: pageOf(clusterView),
});

const getCluster = endpoint({
  ...one,
  method: 'GET',
  summary: 'Show a cluster, and ask its server how it is',
  output: clusterView.extend({ health: healthView }),
});

const updateCluster = endpoint({
  ...one,
  method: 'PATCH',
  summary: "Change a cluster's URLs, capacity or status",
  body: settable.extend({ url: clusterUrl.optional() }),
  output: clusterView,
});

const removeCluster = endpoint({ ...one, method: 'DELETE', summary: 'Remove a cluster that has no tenants' });

const drainCluster = endpoint({
  ...one,
  method: 'POST',
  path: '/clusters/:name/drain',
  summary: 'Move every tenant off a cluster',
  body: z.object({ to: label.optional(), concurrency: z.int().min(1).max(DRAIN_CONCURRENCY.max).default(2) }),
  long: true,
  output: drainView,
});

@Controller()
export class ClustersController {
  constructor(
    private readonly registry: Registry,
    private readonly clusters: Clusters,
    private readonly drainer: Drainer,
    private readonly operations: Operations,
  ) {}

  @Endpoint(registerCluster)
  async register({ body }: Call<typeof registerCluster>): Promise<unknown> {
    return (await this.counted([await this.clusters.register(body.name, body)]))[0];
  }

  @Endpoint(listClusters)
  async list(call: Call<typeof listClusters>): Promise<Page<unknown>> {
    const page = await findPage(call, this.registry.entities.getRepository(Cluster), BY_NAME);
    return { ...page, items: await this.counted(page.items) };
  }

  @Endpoint(getCluster)
  async get({ params }: Call<typeof getCluster>): Promise<unknown> {
    const cluster = await this.clusters.find(params.name);
    const [health, [view]] = await Promise.all([this.clusters.health(cluster), this.counted([cluster])]);
    return Object.assign({}, view, { reachable: health.reachable, health });
  }

  @Endpoint(updateCluster)
  async update({ params, body }: Call<typeof updateCluster>): Promise<unknown> {
    return (await this.counted([await this.clusters.change(await this.clusters.find(params.name), body)]))[0];
  }

  @Endpoint(removeCluster)
  async remove({ params }: Call<typeof removeCluster>): Promise<void> {
    await this.clusters.remove(await this.clusters.find(params.name));
  }

  @Endpoint(drainCluster)
  async drain(call: Call<typeof drainCluster>): Promise<unknown> {
    const cluster = await this.clusters.find(call.params.name);
    return this.operations.answer(call, await this.drainer.start(cluster, call.body, call.caller));
  }

  private async counted(clusters: readonly Cluster[]): Promise<Cluster[]> {
    const counts = await countTenants(this.registry, clusters);
    return clusters.map((cluster) => Object.assign(cluster, { tenants: counts.get(cluster.id) }));
  }
}

import { invalidFields, Problem } from '#problem';
import { Cluster, type RegistrySession } from '#registry';
import type { Queryable } from '#sql';

/** A cluster with no capacity is never full. It gets the share of tenants that one with this capacity would. */
const NOMINAL_CAPACITY = 10_000;

/** Held until commit by whoever counts on a cluster's room or status, or changes them. */
export async function lockPlacement(session: Queryable): Promise<void> {
  await session.query({ text: `SELECT pg_advisory_xact_lock(hashtext('terrace.placement'))` });
}

/** The tenants in each cluster, by its id, with those that are on their way in. */
export async function countTenants(session: Queryable, clusters: readonly Cluster[]): Promise<Map<string, number>> {
  const rows = await session.query<{ id: string; count: number }>({
    text: `SELECT c.id, ((SELECT count(*) FROM terrace.tenants WHERE cluster_id = c.id) +
                         (SELECT count(*) FROM terrace.move_copies copy JOIN terrace.tenants t ON t.id = copy.tenant_id
                           WHERE copy.cluster_id = c.id AND stage = 'arriving' AND t.cluster_id <> c.id))::integer AS count
             FROM unnest($1::uuid[]) c (id)`,
    values: [clusters.map(({ id }) => id)],
  });
  return new Map(rows.map(({ id, count }) => [id, count]));
}

/**
 * The cluster for one more tenant: the one named, or else the open one that is emptiest for its capacity. Record the
 * tenant in the same transaction, so that no two take the last place.
 */
export async function chooseCluster(session: RegistrySession, name?: string): Promise<Cluster> {
  const [only, ...others] = await session.entities.find(Cluster, { take: 2 });
  const isPlain = only?.status === 'open' && only.capacity === null && others.length === 0;
  if (isPlain && (name ?? only.name) === only.name) return only;

  await lockPlacement(session);
  const where = name === undefined ? ({ status: 'open' } as const) : { name };
  const clusters = await session.entities.find(Cluster, { where, order: { name: 'ASC' } });
  const [named] = name === undefined ? [] : clusters;
  if (name !== undefined && !named) throw unknownCluster();
  if (named?.status === 'draining') {
    throw new Problem('invalid_state', `The cluster ${named.name} is being drained, and takes no tenants.`);
  }

  const counts = await countTenants(session, clusters);
  const countIn = ({ id }: Cluster): number => counts.get(id) ?? 0;
  const fill = (cluster: Cluster): number => countIn(cluster) / (cluster.capacity ?? NOMINAL_CAPACITY);
  const [chosen] = clusters
    .filter((cluster) => countIn(cluster) < (cluster.capacity ?? Infinity))
    .toSorted((a, b) => Number(b.reachable) - Number(a.reachable) || fill(a) - fill(b));
  if (chosen) return chosen;
  const detail = named
    ? `The cluster ${named.name} is at its capacity of ${named.capacity} tenants.`
    : 'No open cluster has room for another tenant. The operator can add one, or raise a capacity.';
  throw new Problem('cluster_full', detail);
}

export function unknownCluster(field = 'cluster'): Problem {
  return invalidFields([{ field, code: 'not_found', message: 'is not a known cluster' }]);
}

import { setTimeout as delay } from 'node:timers/promises';
import type { Queryable } from '#sql';

export const CHANGE_CHANNEL = 'terrace_change';
export const PRINCIPAL_CHANNEL = 'terrace_principal';

/** A runtime that has been silent for this long is taken for dead, and nothing waits for it. */
const SILENCE_MS = 5000;
const MAX_WAIT_MS = 15_000;

/**
 * Makes every runtime drop its copy of a tenant, and returns the revision to pass to `awaitRuntimes`.
 *
 * The counter's row stays locked until commit, so revisions become visible in order and a runtime that has seen one
 * has seen all before it. Call this last in the transaction that makes the change, to hold that lock briefly.
 */
export async function announceChange(registry: Queryable, tenantId: string): Promise<string> {
  const [row] = await registry.query<{ value: string }>({
    // The tenant is locked before the counter, in the order of a transaction that has already written to it.
    text: `WITH tenant AS (SELECT FROM terrace.tenants WHERE id = $1 FOR NO KEY UPDATE),
                next AS (UPDATE terrace.revision SET value = value + 1
                          WHERE (SELECT count(*) FROM tenant) >= 0 RETURNING value),
                marked AS (UPDATE terrace.tenants SET revision = next.value FROM next WHERE id = $1)
           SELECT value, pg_notify('${CHANGE_CHANNEL}', '') FROM next`,
    values: [tenantId],
    prepare: true,
  });
  if (!row) throw new Error('terrace.revision has no row');
  return row.value;
}

/** The same for all the tenants of a tier, at the cost of one row however many they are. */
export async function announceTierChange(registry: Queryable, name: string): Promise<string> {
  const [row] = await registry.query<{ value: string }>({
    text: `WITH next AS (UPDATE terrace.revision SET value = value + 1 RETURNING value),
                marked AS (UPDATE terrace.tiers SET revision = next.value FROM next WHERE name = $1)
           SELECT value, pg_notify('${CHANGE_CHANNEL}', '') FROM next`,
    values: [name],
  });
  if (!row) throw new Error('terrace.revision has no row');
  return row.value;
}

/** The same for all the tenants of a cluster. */
export async function announceCluster(registry: Queryable, clusterId: string): Promise<string> {
  const [row] = await registry.query<{ value: string }>({
    text: `WITH held AS (SELECT id FROM terrace.tenants WHERE cluster_id = $1 ORDER BY id FOR NO KEY UPDATE),
                next AS (UPDATE terrace.revision SET value = value + 1
                          WHERE (SELECT count(*) FROM held) >= 0 RETURNING value),
                marked AS (UPDATE terrace.tenants SET revision = next.value FROM next WHERE id IN (TABLE held))
           SELECT value, pg_notify('${CHANGE_CHANNEL}', '') FROM next`,
    values: [clusterId],
  });
  if (!row) throw new Error('terrace.revision has no row');
  return row.value;
}

/** Resolves to true once every live runtime has acted on `revision`, or to false when one is too slow to wait for. */
export async function awaitRuntimes(registry: Queryable, revision: string): Promise<boolean> {
  const deadline = Date.now() + MAX_WAIT_MS;
  // A runtime that is not busy takes two or three milliseconds.
  for (let pause = 1; Date.now() < deadline; pause = Math.min(pause * 1.3, 100)) {
    await delay(pause);
    const behind = await registry.query({
      text: `SELECT FROM terrace.runtimes
              WHERE revision < $1 AND seen_at > now() - interval '${SILENCE_MS} milliseconds' LIMIT 1`,
      values: [revision],
      prepare: true,
    });
    if (behind.length === 0) return true;
  }
  return false;
}

/** Asks runtimes to forget one user of a tenant, or all of them. It may be missed, so those caches also expire. */
export async function announcePrincipal(registry: Queryable, tenantId: string, userId: string | null): Promise<void> {
  await registry.query({
    text: `SELECT pg_notify('${PRINCIPAL_CHANNEL}', $1)`,
    values: [`${tenantId}:${userId ?? ''}`],
  });
}

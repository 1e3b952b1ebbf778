import type { Queryable } from '#sql';

// A tenant gets a row in `terrace.file_sweeps` before its first upload. Only those are visited, so the rest cost nothing.

/** Expired uploads are looked for this often, and a little after each change. */
const SWEEP_EVERY = `interval '1 hour'`;
const THOROUGH_EVERY = `interval '6 hours'`;
/** How long a tenant waits for another try, after a worker has died. Two sweeps at once do no harm. */
const CLAIM_TIME = `interval '10 minutes'`;

export interface SweepClaim {
  readonly tenantId: string;
  readonly thorough: boolean;
}

/** Asks for a sweep soon, which also measures the tenants' usage. */
export async function requestSweeps(registry: Queryable, tenantIds: readonly string[]): Promise<void> {
  await registry.query({
    text: `INSERT INTO terrace.file_sweeps AS old (tenant_id) SELECT id FROM terrace.tenants WHERE id = ANY ($1) ORDER BY id
               ON CONFLICT (tenant_id) DO UPDATE SET due_at = least(old.due_at, now())`,
    values: [tenantIds],
  });
}

/** The next time is set here, so that a request that comes during the sweep brings it forward again. */
export function claimSweeps(registry: Queryable, count: number): Promise<SweepClaim[]> {
  return registry.query<SweepClaim>({
    text: `WITH due AS MATERIALIZED (
             SELECT tenant_id FROM terrace.file_sweeps JOIN terrace.tenants ON id = tenant_id
              WHERE due_at <= now() AND rests_until <= now() AND status = 'active'
              ORDER BY due_at LIMIT $1 FOR UPDATE OF file_sweeps SKIP LOCKED
           )
           UPDATE terrace.file_sweeps sweep SET due_at = now() + ${SWEEP_EVERY}, rests_until = now() + ${CLAIM_TIME}
             FROM due WHERE sweep.tenant_id = due.tenant_id
           RETURNING sweep.tenant_id AS "tenantId", thorough_at <= now() - ${THOROUGH_EVERY} AS thorough`,
    values: [count],
  });
}

/** The tenant is left alone for `restMs`, whatever it asks for. After a failure it is due again then. */
export async function releaseSweep(
  registry: Queryable,
  { tenantId, thorough }: SweepClaim,
  { failed, restMs }: { failed: boolean; restMs: number },
): Promise<void> {
  await registry.query({
    text: `UPDATE terrace.file_sweeps
              SET rests_until = now() + $4::float8 * interval '1 millisecond',
                  due_at = CASE WHEN $3 THEN now() ELSE due_at END,
                  thorough_at = CASE WHEN $2 AND NOT $3 THEN now() ELSE thorough_at END
            WHERE tenant_id = $1`,
    values: [tenantId, thorough, failed, restMs],
  });
}

import { IsNull } from 'typeorm';
import { announceChange } from '#directory';
import { Rollout, Tenant } from '#registry';
import type { OperationError, Registry, RegistrySession, RolloutTenantStatus } from '#registry';
import { lockName, type Queryable } from '#sql';

/** What became of a tenant, and what the registry must now say of it. */
export interface Visit {
  readonly tenantId: string;
  readonly status: RolloutTenantStatus;
  readonly error?: OperationError;
  readonly durationMs?: number;
  readonly version?: number;
  readonly fleetVersion?: number;
  readonly format?: number;
}

export type Tally = Readonly<Record<RolloutTenantStatus | 'total', number>>;

const COUNTS = `count(*)::integer AS total, ${['pending', 'running', 'succeeded', 'failed', 'skipped']
  .map((status) => `count(*) FILTER (WHERE status = '${status}')::integer AS ${status}`)
  .join(', ')}`;

/**
 * Held by whoever changes a fleet's members, its version or the status of its rollouts, so that a tenant which joins
 * is either in a rollout or starts from its outcome. Null stands for the upgrades.
 */
export async function lockFleet(session: Queryable, fleet: string | null): Promise<void> {
  await lockName(session, `terrace fleet ${fleet ?? '*'}`);
}

export function latestRollout({ entities }: RegistrySession, fleet: string | null): Promise<Rollout | null> {
  return entities.findOne(Rollout, { where: { fleet: fleet ?? IsNull() }, order: { position: 'DESC' } });
}

export async function enrol(session: Queryable, id: string, tenantIds: string[], waves: number[]): Promise<void> {
  await session.query({
    text: `INSERT INTO terrace.rollout_tenants (rollout_id, tenant_id, wave)
           SELECT $1, tenant_id, wave FROM unnest($2::uuid[], $3::integer[]) AS given (tenant_id, wave)
             JOIN terrace.tenants ON id = tenant_id FOR KEY SHARE OF tenants`,
    values: [id, tenantIds, waves],
  });
}

export async function enrolLast(session: Queryable, id: string, tenantId: string): Promise<void> {
  await session.query({
    text: `INSERT INTO terrace.rollout_tenants (rollout_id, tenant_id, wave)
           SELECT $1, $2, coalesce(max(wave), 1) FROM terrace.rollout_tenants WHERE rollout_id = $1
           ON CONFLICT (rollout_id, tenant_id) DO UPDATE SET status = 'pending', error = NULL, wave = excluded.wave`,
    values: [id, tenantId],
  });
}

export async function tally(session: Queryable, id: string): Promise<Tally> {
  const [counts] = await session.query<Tally>({
    text: `SELECT ${COUNTS} FROM terrace.rollout_tenants WHERE rollout_id = $1`,
    values: [id],
  });
  if (!counts) throw new Error('An aggregate gave no row');
  return counts;
}

export function tallyWaves(session: Queryable, id: string): Promise<(Tally & { wave: number })[]> {
  return session.query({
    text: `SELECT wave, ${COUNTS} FROM terrace.rollout_tenants WHERE rollout_id = $1 GROUP BY wave ORDER BY wave`,
    values: [id],
  });
}

export function tenantsOfWave(
  { entities }: RegistrySession,
  { id, wave, status }: { id: string; wave: number; status: RolloutTenantStatus },
  limit: number,
): Promise<Tenant[]> {
  const listed = `SELECT tenant_id FROM terrace.rollout_tenants WHERE rollout_id = :id AND wave = :wave AND status = :status`;
  return entities
    .createQueryBuilder(Tenant, 'tenant')
    .where(`tenant.id IN (${listed})`, { id, wave, status })
    .orderBy('tenant.slug')
    .limit(limit)
    .getMany();
}

/** Writes any number of visits at once. If one changed a tenant, it gives the revision that tells the runtimes of all. */
export function recordVisits(registry: Registry, id: string, visits: readonly Visit[]): Promise<string | undefined> {
  const changed = visits.filter(
    ({ version, fleetVersion, format }) => (version ?? fleetVersion ?? format) !== undefined,
  );
  return registry.transaction(async (session) => {
    const revision = await recordChanges(session, changed);
    await session.query({
      text: `UPDATE terrace.rollout_tenants SET status = visit.status, error = visit.error::json, duration_ms = "durationMs"
               FROM json_to_recordset($2) AS visit ("tenantId" uuid, status text, error text, "durationMs" integer)
              WHERE rollout_id = $1 AND tenant_id = "tenantId"`,
      values: [id, JSON.stringify(visits.map((visit) => ({ ...visit, error: JSON.stringify(visit.error) })))],
    });
    return revision;
  });
}

async function recordChanges(session: Queryable, visits: readonly Visit[]): Promise<string | undefined> {
  const [first] = visits;
  if (!first) return undefined;
  // Tenants are locked before the revision, and in one order, since an upgrade may be writing to the same ones.
  await session.query({
    text: 'SELECT FROM terrace.tenants WHERE id = ANY ($1) ORDER BY id FOR NO KEY UPDATE',
    values: [visits.map(({ tenantId }) => tenantId)],
  });
  const revision = await announceChange(session, first.tenantId);
  await session.query({
    text: `UPDATE terrace.tenants t
              SET revision = $1, version = greatest(t.version, visit.version), format = greatest(t.format, visit.format),
                  fleet_version = coalesce("fleetVersion", fleet_version)
             FROM json_to_recordset($2) AS visit ("tenantId" uuid, version integer, "fleetVersion" integer, format integer)
            WHERE id = "tenantId"`,
    values: [revision, JSON.stringify(visits.map((visit) => ({ ...visit, error: undefined })))],
  });
  return revision;
}

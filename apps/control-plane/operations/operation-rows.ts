import type { Problem } from '#problem';
import { violates, type Actor, type Operation, type OperationError, type Progress } from '#registry';
import { WITHOUT_FLUSH, type Queryable } from '#sql';
import type { Origin } from '#telemetry';

export const FINISHED_CHANNEL = 'terrace_operation';

/** A worker that has not renewed its lease for this long is taken for dead. */
export const LEASE_MS = 10_000;
const LEASE_END = `clock_timestamp() + interval '${LEASE_MS} milliseconds'`;

/** Nobody is working on it, and its turn has come. */
const RUNNABLE = `
  o.finished_at IS NULL AND o.available_at <= now()
  AND (NOT o.exclusive OR o.status = 'running' OR NOT EXISTS (
    SELECT FROM terrace.operations other
     WHERE other.tenant_id = o.tenant_id AND other.exclusive AND other.finished_at IS NULL
       AND (other.position < o.position OR other.status = 'running')))`;

/** An operation, and how many attempts at it have begun. */
export interface Attempt {
  readonly id: string;
  readonly attempts: number;
}

export interface Claim extends Attempt, Origin {
  readonly kind: string;
  readonly tenantId: string | null;
  /** Its slug. */
  readonly tenant: string | null;
  readonly actor: Actor;
  /** JSON text. */
  readonly input: string;
}

/** All but the input, named as in the entity. */
const COLUMNS = `
  id, position, kind, tenant_id AS "tenantId", fleet_id AS "fleetId", exclusive, status, actor, progress, result, error,
  attempts, available_at AS "availableAt", created_at AS "createdAt", started_at AS "startedAt",
  finished_at AS "finishedAt", request_id AS "requestId", traceparent`;

/** Undefined when `most` are unfinished already for the same tenant or fleet. Its other inserts wait for the commit. */
export async function insert(
  registry: Queryable,
  {
    id,
    kind,
    tenantId,
    fleetId,
    exclusive,
    actor,
    input,
    requestId,
    traceparent,
  }: Pick<Operation, 'id' | 'kind' | 'tenantId' | 'fleetId' | 'exclusive' | 'actor' | 'input' | keyof Origin>,
  most: number,
): Promise<Operation | undefined> {
  const [made] = await registry.query<Operation>({
    text: `INSERT INTO terrace.operations
             (id, kind, tenant_id, fleet_id, exclusive, actor, input, request_id, traceparent)
           SELECT $1, $2, $3, $4, $5, $6, $7, $9, $10
            WHERE terrace.hold_unfinished($3, $4) < $8
           RETURNING ${COLUMNS}`,
    values: [
      id,
      kind,
      tenantId,
      fleetId,
      exclusive,
      JSON.stringify(actor),
      JSON.stringify(input ?? null),
      most,
      requestId,
      traceparent,
    ],
    prepare: true,
  });
  return made;
}

export async function find(registry: Queryable, id: string): Promise<Operation> {
  const [found] = await registry.query<Operation>({
    text: `SELECT ${COLUMNS} FROM terrace.operations WHERE id = $1`,
    values: [id],
    prepare: true,
  });
  if (!found) throw new Error(`There is no operation ${id}`);
  return found;
}

export function findRunnable(registry: Queryable, limit: number, tenantId?: string | null): Promise<Attempt[]> {
  return registry.query<Attempt>({
    text: `SELECT id, attempts FROM terrace.operations o
            WHERE ${RUNNABLE} AND ($2::uuid IS NULL OR tenant_id = $2)
            ORDER BY position LIMIT $1`,
    values: [limit, tenantId],
    prepare: true,
  });
}

/** How many operations wait for a worker, and how long the first of them has. */
export async function measureRunnable(registry: Queryable): Promise<{ count: number; seconds: number }> {
  const [measures] = await registry.query<{ count: number; seconds: number }>({
    text: `SELECT count(*)::integer, coalesce(extract(epoch FROM now() - min(available_at)), 0)::float8 AS seconds
             FROM terrace.operations o WHERE ${RUNNABLE}`,
  });
  return measures ?? { count: 0, seconds: 0 };
}

/** Takes the lease, unless the operation is not runnable or is of a kind that only a newer Terrace knows. */
export async function claim(registry: Queryable, id: string, kinds: readonly string[]): Promise<Claim | undefined> {
  try {
    const [claimed] = await registry.query<Claim>({
      text: `UPDATE terrace.operations o
                SET status = 'running', attempts = attempts + 1, available_at = ${LEASE_END},
                    started_at = coalesce(started_at, now())
              WHERE id = $1 AND kind = ANY ($2) AND ${RUNNABLE}
             RETURNING id, attempts, kind, tenant_id AS "tenantId", actor, input::text,
                       (SELECT slug FROM terrace.tenants WHERE id = o.tenant_id) AS tenant,
                       request_id AS "requestId", traceparent`,
      values: [id, kinds],
      prepare: true,
    });
    return claimed;
  } catch (error) {
    if (violates(error, 'operations_exclusive')) return undefined;
    throw error;
  }
}

/** A renewal that a crash loses only ends the lease a moment sooner. */
export async function renew(registry: Queryable, attempt: Attempt, progress?: Progress): Promise<boolean> {
  const assignments = `available_at = ${LEASE_END}, progress = coalesce($3, progress) FROM ${WITHOUT_FLUSH}`;
  return (await update(registry, attempt, assignments, [progress && JSON.stringify(progress)])).length > 0;
}

export async function postpone(registry: Queryable, attempt: Attempt, pauseMs: number): Promise<boolean> {
  const assignments = `status = 'queued', available_at = now() + $3 * interval '1 millisecond'`;
  return (await update(registry, attempt, assignments, [pauseMs])).length > 0;
}

export function succeed(registry: Queryable, attempt: Attempt, result: unknown): Promise<Operation | undefined> {
  return finish(registry, attempt, `status = 'succeeded', result = $3`, result ?? null);
}

export function fail(registry: Queryable, attempt: Attempt, problem: Problem): Promise<Operation | undefined> {
  return finish(registry, attempt, `status = 'failed', error = $3`, errorOf(problem));
}

export function errorOf({ code, message: detail, errors, extensions }: Problem): OperationError {
  return { code, detail, errors, extensions };
}

async function finish(
  registry: Queryable,
  attempt: Attempt,
  outcome: string,
  value: unknown,
): Promise<Operation | undefined> {
  const assignments = `${outcome}, input = NULL, finished_at = now()`;
  const returning = `${COLUMNS}, pg_notify('${FINISHED_CHANNEL}', id::text)`;
  return (await update<Operation>(registry, attempt, assignments, [JSON.stringify(value)], returning))[0];
}

/** No row when the attempt is no longer the latest, in which case nothing is written. */
function update<Row>(
  registry: Queryable,
  { id, attempts }: Attempt,
  assignments: string,
  values: readonly unknown[],
  returning = 'id',
): Promise<Row[]> {
  return registry.query<Row>({
    text: `UPDATE terrace.operations SET ${assignments}
            WHERE id = $1 AND attempts = $2 AND status = 'running' RETURNING ${returning}`,
    values: [id, attempts, ...values],
    prepare: true,
  });
}

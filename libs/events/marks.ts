import type { Queryable } from '#sql';

// A mark in the registry asks the relay to visit a tenant. Only marked tenants are visited, so an idle one costs nothing.

export const MARKED_CHANNEL = 'terrace_marked';

/** How long the marks of a dead worker wait. Two visits at once are harmless. */
const CLAIM_SECONDS = 10;
/** The end of a turn brings the relay back. This is for a prompt that the queue has lost. */
const PROMPT_AGAIN_MS = 2000;

export interface Mark {
  readonly tenantId: string;
  /** Grows with each marking, which tells a visit that it has been overtaken. */
  readonly count: string;
}

/** Work that a visit leaves for a later one. */
export interface Backlog {
  readonly of: 'events' | 'jobs';
  readonly dueInMs: number;
  readonly waiting: number;
  /** Of what is due and not yet dealt with: when the oldest event was written, or the oldest job fell due. */
  readonly oldestAt: Date | null;
}

/** Of the whole installation. Ages are in seconds. */
export interface Measures {
  readonly deliveries: number;
  readonly eventAge: number;
  readonly jobs: number;
  readonly jobAge: number;
}

/** When to come back to work that is due in these times, given that what is due already has just been prompted. */
export function recheckIn(duesInMs: readonly number[]): number {
  return Math.min(...duesInMs.map((ms) => (ms > 0 ? ms : PROMPT_AGAIN_MS)));
}

export async function markTenants(registry: Queryable, tenantIds: readonly string[]): Promise<void> {
  if (tenantIds.length === 0) return;
  await registry.query({
    // Every process locks the rows in the same order, so two cannot deadlock.
    text: `WITH marked AS (
             INSERT INTO terrace.relay_marks AS mark (tenant_id) SELECT id FROM unnest($1::uuid[]) id ORDER BY id
             ON CONFLICT (tenant_id) DO UPDATE SET count = mark.count + 1, due_at = least(mark.due_at, now())
           )
           SELECT pg_notify('${MARKED_CHANNEL}', '')`,
    values: [tenantIds],
    prepare: true,
  });
}

/** Brings the visit to a marked tenant forward. One without a mark has no work, and stays without. */
export async function hastenMark(registry: Queryable, tenantId: string): Promise<void> {
  await registry.query({
    text: 'UPDATE terrace.relay_marks SET count = count + 1, due_at = least(due_at, now()) WHERE tenant_id = $1',
    values: [tenantId],
    prepare: true,
  });
}

/** Longest waiting first. A visit does one batch, so a tenant with a backlog goes to the back after each. */
export function claimMarks(registry: Queryable, limit: number): Promise<Mark[]> {
  return registry.query<Mark>({
    text: `WITH due AS MATERIALIZED (
             SELECT tenant_id FROM terrace.relay_marks WHERE due_at <= now() AND claimed_until <= now()
              ORDER BY due_at LIMIT $1 FOR UPDATE SKIP LOCKED
           )
           UPDATE terrace.relay_marks mark SET claimed_until = now() + interval '${CLAIM_SECONDS} seconds'
             FROM due WHERE mark.tenant_id = due.tenant_id
           RETURNING mark.tenant_id AS "tenantId", count`,
    values: [limit],
    prepare: true,
  });
}

/** Ends a visit. The mark goes, unless work is left or the tenant has been marked again meanwhile. */
export async function settleMark(registry: Queryable, mark: Mark, backlogs: readonly Backlog[]): Promise<void> {
  const { tenantId, count } = mark;
  if (backlogs.length === 0) {
    const text = 'DELETE FROM terrace.relay_marks WHERE tenant_id = $1 AND count = $2 RETURNING 1';
    if ((await registry.query({ text, values: [tenantId, count], prepare: true })).length > 0) return;
  }
  const dueInMs = backlogs.length === 0 ? 0 : Math.max(0, Math.min(...backlogs.map((backlog) => backlog.dueInMs)));
  await registry.query({
    text: `UPDATE terrace.relay_marks
              SET claimed_until = '-infinity', waiting = $4, oldest_at = $5, jobs_waiting = $6, jobs_oldest_at = $7,
                  due_at = now() + CASE WHEN count = $2 THEN $3::float8 ELSE 0 END * interval '1 millisecond'
            WHERE tenant_id = $1`,
    values: [tenantId, count, dueInMs, ...totalOf('events', backlogs), ...totalOf('jobs', backlogs)],
    prepare: true,
  });
}

function totalOf(kind: Backlog['of'], all: readonly Backlog[]): [waiting: number, oldestAt: string | null] {
  const backlogs = all.filter(({ of }) => of === kind);
  const times = backlogs.flatMap(({ oldestAt }) => oldestAt?.toISOString() ?? []);
  return [backlogs.reduce((sum, { waiting }) => sum + waiting, 0), times.toSorted()[0] ?? null];
}

/** A mark that no worker comes for ages as its events do. */
export async function measureMarks(registry: Queryable): Promise<Measures> {
  const [measures] = await registry.query<Measures>({
    text: `SELECT coalesce(sum(waiting), 0)::float8 AS deliveries, coalesce(sum(jobs_waiting), 0)::float8 AS jobs,
                  greatest(extract(epoch FROM now() - min(least(oldest_at, due_at))), 0)::float8 AS "eventAge",
                  greatest(extract(epoch FROM now() - min(jobs_oldest_at)), 0)::float8 AS "jobAge"
             FROM terrace.relay_marks`,
  });
  if (!measures) throw new Error('An aggregate gave no row');
  return measures;
}

import { v7 as timeOrderedId } from 'uuid';
import { enforce, limitExceeded, Problem } from '#problem';
import type { Job } from '#schema';
import type { Queryable } from '#sql';
import { currentTraceparent } from '#telemetry';
import { quotaExceeded, requireFeature, type Tier } from '#tiers';
import { JOB_ARGUMENTS, JOB_DELAY, JOB_KEY, QUEUED_JOBS } from './limits.ts';
import { HOLDS_KEY, QUEUES_TABLE, RUNS_TABLE } from './tables.ts';

export interface NewRun {
  readonly job: Job;
  /** A JSON object that fits the job's parameters. */
  readonly args: string;
  readonly delayMs: number;
  readonly key: string | undefined;
  readonly requestId?: string | null;
  /** `enqueue` unless given. */
  readonly trigger?: 'enqueue' | 'manual';
}

// The queue's length is as the relay last counted it, which keeps an enqueue's cost independent of it.
//
// The update changes nothing. It locks the run that has the key, which so cannot start before this transaction's other
// writes can be seen.
const ENQUEUE = `
  INSERT INTO ${RUNS_TABLE} (tenant_id, id, name, trigger, args, key, request_id, traceparent, due_at)
  SELECT $1, $2, $3, $4, $5, $6, $9, $10, clock_timestamp() + $7::float8 * interval '1 millisecond'
   WHERE coalesce((SELECT waiting FROM ${QUEUES_TABLE} WHERE tenant_id = $1), 0) < $8
      OR EXISTS (SELECT FROM ${RUNS_TABLE} WHERE tenant_id = $1 AND name = $3 AND key = $6 AND ${HOLDS_KEY})
      ON CONFLICT (tenant_id, name, key) WHERE ${HOLDS_KEY} DO UPDATE SET key = excluded.key
  RETURNING id`;

/**
 * Adds a run that commits with `transaction`, and gives its id, or that of the run which holds its key. Mark the tenant
 * after the commit.
 */
export async function enqueueRun(
  { id: tenantId, tier }: { readonly id: string; readonly tier: Tier },
  transaction: Queryable,
  { job, args, delayMs, key, requestId, trigger = 'enqueue' }: NewRun,
): Promise<string> {
  requireFeature(tier, 'jobs');
  enforce(JOB_ARGUMENTS, Buffer.byteLength(args), "Store the data, and pass a record's id.");
  enforce(JOB_DELAY, delayMs / 1000);
  enforce(JOB_KEY, key?.length ?? 0);
  if (key !== undefined && (key.includes('\0') || !key.isWellFormed())) {
    throw new Problem('validation_failed', 'A deduplication key must be valid Unicode, without NUL.');
  }
  const room = Math.min(tier.limits.queuedJobs ?? Infinity, QUEUED_JOBS.max);
  const [run] = await transaction.query<{ id: string }>({
    text: ENQUEUE,
    values: [
      tenantId,
      timeOrderedId(),
      job.name,
      trigger,
      args,
      key,
      delayMs > 0 ? delayMs : 0,
      room,
      requestId,
      currentTraceparent(),
    ],
  });
  if (run) return run.id;
  const advice = 'Wait for some to run, or cancel them.';
  throw room === tier.limits.queuedJobs
    ? quotaExceeded(tier, 'queuedJobs', advice)
    : limitExceeded(QUEUED_JOBS, advice);
}

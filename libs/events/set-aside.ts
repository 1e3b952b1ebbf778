import type { EventRange } from '#query';
import type { Queryable } from '#sql';
import type { EventBatch } from './event.ts';
import { readHeaders } from './history.ts';
import { SET_ASIDE_TABLE } from './tables.ts';

// When a consumer fails on a batch, the range is set aside for that consumer and the stream goes on. A range that fails
// again is halved, so that in the end only the events at fault wait. They are tried until retention takes them.

const LONGEST_PAUSE_SECONDS = 3600;
const RANGES_AT_ONCE = 20;

export interface Recorder {
  /** Stored with what is set aside for it, so it never changes. */
  readonly name: string;
  readonly record: (batch: EventBatch) => Promise<void>;
  /** Hears why a range was set aside. */
  readonly failed: (error: unknown, range: EventRange) => void;
}

interface Aside extends EventRange {
  readonly consumer: string;
  readonly failures: number;
}

/** Tells whether the batch was recorded. */
export async function recordOrSetAside(tenantId: string, recorder: Recorder, batch: EventBatch): Promise<boolean> {
  if (await tryRecording(recorder, batch)) return true;
  await setAside(batch.transaction, tenantId, { ...batch, consumer: recorder.name, failures: 0 });
  return false;
}

/** Call it under the stream's lock. */
export async function retrySetAside(
  transaction: Queryable,
  tenantId: string,
  recorders: readonly Recorder[],
): Promise<void> {
  const due = await transaction.query<Aside>({
    text: `DELETE FROM ${SET_ASIDE_TABLE}
            WHERE ctid = ANY (ARRAY(SELECT ctid FROM ${SET_ASIDE_TABLE} WHERE tenant_id = $1 AND due_at <= now()
                                     ORDER BY due_at LIMIT ${RANGES_AT_ONCE}))
           RETURNING consumer, after::float8, through::float8, failures`,
    values: [tenantId],
  });
  for (const aside of due) {
    const { after, through } = aside;
    const recorder = recorders.find(({ name }) => name === aside.consumer);
    const events = await readHeaders(transaction, tenantId, aside);
    if (!recorder || events.length === 0) continue;
    if (await tryRecording(recorder, { transaction, events, after, through })) continue;
    for (const part of afterFailure(aside)) await setAside(transaction, tenantId, part);
  }
}

function afterFailure(aside: Aside): Aside[] {
  const middle = Math.floor((aside.after + aside.through) / 2);
  if (middle === aside.after) return [{ ...aside, failures: aside.failures + 1 }];
  return [
    { ...aside, through: middle },
    { ...aside, after: middle },
  ];
}

async function tryRecording(recorder: Recorder, batch: EventBatch): Promise<boolean> {
  const { transaction, after, through } = batch;
  await transaction.query({ text: 'SAVEPOINT recording' });
  try {
    await recorder.record(batch);
    return true;
  } catch (error) {
    // If the connection is what failed, this throws, and the whole batch goes back.
    await transaction.query({ text: 'ROLLBACK TO recording' });
    recorder.failed(error, { after, through });
    return false;
  }
}

async function setAside(transaction: Queryable, tenantId: string, aside: Aside): Promise<void> {
  const seconds = Math.min(2 ** aside.failures - 1, LONGEST_PAUSE_SECONDS);
  await transaction.query({
    text: `INSERT INTO ${SET_ASIDE_TABLE} (tenant_id, consumer, after, through, failures, due_at)
           VALUES ($1, $2, $3, $4, $5, now() + make_interval(secs => $6))`,
    values: [tenantId, aside.consumer, aside.after, aside.through, aside.failures, seconds],
  });
}

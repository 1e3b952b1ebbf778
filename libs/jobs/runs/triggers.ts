import { v7 as timeOrderedId } from 'uuid';
import { eventJsonHead, groupAlike, judgeEvents, type EventBatch, type Outbox, type Verdict } from '#events';
import type { Schema } from '#schema';
import type { Queryable } from '#sql';
import { OUTBOX_TABLE } from '#system-tables';
import { RUNS_TABLE } from './tables.ts';

/** An event that starts a job. */
export interface Triggered extends Verdict {
  readonly name: string;
}

/** In the order of the events. The schema that a write ran under says which jobs it starts. */
export async function findTriggered(
  { namespace }: Outbox,
  { transaction, events }: EventBatch,
  schemaOf: (hash: string) => Promise<Schema>,
): Promise<Triggered[]> {
  const triggered: Triggered[] = [];
  for (const alike of groupAlike(events)) {
    const [{ schemaHash, model, kind }] = alike;
    const schema = await schemaOf(schemaHash);
    for (const { name, triggers } of schema.jobs.values()) {
      const trigger = triggers.find((each) => each.model === model && each.kind === kind);
      if (!trigger) continue;
      const verdicts = trigger.where
        ? await judgeEvents(transaction, { schema, namespace, where: trigger.where.text }, alike)
        : alike.map((event) => ({ event }));
      triggered.push(...verdicts.map((verdict) => ({ ...verdict, name })));
    }
  }
  return triggered.toSorted((a, b) => a.event.position - b.event.position);
}

/**
 * Each run keeps a copy of its event, which it may outlast. One whose condition could not be judged starts out failed,
 * so that it is seen and can be retried. A full queue refuses none: the write has happened.
 */
export async function recordTriggered(
  transaction: Queryable,
  tenantId: string,
  triggered: readonly Triggered[],
): Promise<void> {
  const rows = triggered.map(({ name, event, error }) => ({
    id: timeOrderedId(),
    name,
    position: event.position,
    head: eventJsonHead(event),
    error: error && { code: 'validation_failed', message: error },
  }));
  await transaction.query({
    text: `INSERT INTO ${RUNS_TABLE}
             (tenant_id, id, name, trigger, event, request_id, traceparent, error, status, due_at, finished_at)
           SELECT $1, run.id, name, 'event',
                  (head || ',"recordId":' || to_json(record_id) || ',"data":' || data || '}')::json,
                  request_id, traceparent, error, CASE WHEN error IS NULL THEN 'queued' ELSE 'failed' END,
                  CASE WHEN error IS NULL THEN now() END, CASE WHEN error IS NOT NULL THEN now() END
             FROM json_to_recordset($2) run (id uuid, name text, position bigint, head text, error json),
                  LATERAL (SELECT * FROM ${OUTBOX_TABLE} WHERE tenant_id = $1 AND position = run.position LIMIT 1) event`,
    values: [tenantId, JSON.stringify(rows)],
  });
}

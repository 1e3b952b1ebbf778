import { groupAlike, judgeEvents, typeOf, type EventBatch, type EventHeader, type Outbox, type Verdict } from '#events';
import type { Schema } from '#schema';
import { DELIVERIES_TABLE, WEBHOOKS_TABLE, type Attempt, type Webhook } from './tables.ts';

type SchemaOf = (hash: string) => Promise<Schema>;
type Subscription = Pick<Webhook, 'id' | 'events' | 'where' | 'createdAt'>;

/** Makes a delivery of each event for each webhook that wants it. */
export async function recordDeliveries(outbox: Outbox, batch: EventBatch, schemaOf: SchemaOf): Promise<void> {
  const { transaction } = batch;
  const webhooks = await transaction.query<Subscription>({
    text: `SELECT id, events, condition AS "where", created_at AS "createdAt" FROM ${WEBHOOKS_TABLE}
            WHERE tenant_id = $1 AND status <> 'disabled' FOR KEY SHARE`,
    values: [outbox.tenantId],
  });
  for (const { id, events, where, createdAt } of webhooks) {
    const wanted = batch.events.filter((event) => events.includes(typeOf(event)) && event.at >= createdAt);
    const verdicts =
      where === null ? wanted.map((event) => ({ event })) : await judge(outbox, batch, wanted, where, schemaOf);
    if (verdicts.length === 0) continue;
    await transaction.query({
      text: `INSERT INTO ${DELIVERIES_TABLE} (webhook_id, position, event_id, type, status, due_at, attempts, created_at)
             SELECT $1::uuid, position, id, type, status, CASE status WHEN 'pending' THEN now() END, attempts, at
               FROM json_to_recordset($2)
                    verdict (position bigint, id uuid, type text, status text, attempts jsonb, at timestamptz)`,
      values: [id, JSON.stringify(verdicts.map(deliveryOf))],
    });
  }
}

/** One whose condition could not be judged is logged as failed, and can be replayed. */
function deliveryOf({ event, error }: Verdict): object {
  const attempts: Attempt[] = error ? [{ at: new Date().toISOString(), durationMs: 0, status: null, error }] : [];
  return { ...event, type: typeOf(event), status: error ? 'failed' : 'pending', attempts };
}

/** Each event is judged by the schema that it was written under. */
async function judge(
  { namespace }: Outbox,
  batch: EventBatch,
  events: readonly EventHeader[],
  where: string,
  schemaOf: SchemaOf,
): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  for (const alike of groupAlike(events)) {
    const schema = await schemaOf(alike[0].schemaHash);
    verdicts.push(...(await judgeEvents(batch.transaction, { schema, namespace, where }, alike)));
  }
  return verdicts;
}

export interface WebhookBacklog {
  readonly id: string;
  /** Zero unless it was asked for. */
  readonly waiting: number;
  /** Until its next delivery is due. Not positive when one is. */
  readonly dueInMs: number;
  /** Of that delivery's event. */
  readonly oldestAt: Date;
}

/** The active webhooks that have pending deliveries. */
export function findBacklog({ database, tenantId }: Outbox, isCounted: boolean): Promise<WebhookBacklog[]> {
  const pending = `${DELIVERIES_TABLE} WHERE webhook_id = webhook.id AND due_at IS NOT NULL`;
  return database.query<WebhookBacklog>({
    text: `SELECT id, (SELECT count(*) FROM ${pending} AND $2)::integer AS waiting, next.created_at AS "oldestAt",
                  (extract(epoch FROM next.due_at - now()) * 1000)::float8 AS "dueInMs"
             FROM ${WEBHOOKS_TABLE} webhook,
                  LATERAL (SELECT due_at, created_at FROM ${pending} ORDER BY due_at LIMIT 1) next
            WHERE tenant_id = $1 AND status = 'active'`,
    values: [tenantId, isCounted],
  });
}

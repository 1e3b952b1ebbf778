import { typeOf, type EventBatch, type EventHeader, type Outbox } from '#events';
import { isDatabaseError } from '#postgres';
import { Problem } from '#problem';
import { planMatches } from '#query';
import { modelNamed, type Schema } from '#schema';
import type { Queryable, Statement } from '#sql';
import { DELIVERIES_TABLE, WEBHOOKS_TABLE, type Attempt, type Webhook } from './tables.ts';

type SchemaOf = (hash: string) => Promise<Schema>;
type Subscription = Pick<Webhook, 'id' | 'events' | 'where' | 'createdAt'>;

interface Verdict {
  readonly event: EventHeader;
  /** Why the condition could not be judged. Such a delivery is logged as failed, and can be replayed. */
  readonly error?: string;
}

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
  const versionOf = ({ schemaHash, model }: EventHeader): string => `${schemaHash} ${model}`;
  for (const [version, { schemaHash, model }] of new Map(events.map((event) => [versionOf(event), event]))) {
    const alike = events.filter((event) => versionOf(event) === version);
    const schema = await schemaOf(schemaHash);
    const met = await positionsOf(batch.transaction, () =>
      planMatches(schema, modelNamed(schema, model), where, namespace, batch),
    );
    if (typeof met === 'string') verdicts.push(...alike.map((event) => ({ event, error: met })));
    else verdicts.push(...alike.filter(({ position }) => met.has(position)).map((event) => ({ event })));
  }
  return verdicts;
}

/** Gives the reason in their place when the condition is at fault, which must not hold up the tenant's other events. */
async function positionsOf(transaction: Queryable, plan: () => Statement): Promise<Set<number> | string> {
  await transaction.query({ text: 'SAVEPOINT judging' });
  try {
    return new Set((await transaction.query<{ position: number }>(plan())).map(({ position }) => position));
  } catch (error) {
    if (error instanceof Problem && error.code === 'invalid_parameter') return error.message;
    if (!isDatabaseError(error) || !/^(22|42)/.test(error.code ?? '')) throw error;
    await transaction.query({ text: 'ROLLBACK TO judging' });
    return `The condition could not be judged (SQLSTATE ${error.code}).`;
  }
}

export interface WebhookBacklog {
  readonly id: string;
  readonly waiting: number;
  /** Until its next delivery is due. Not positive when one is. */
  readonly dueInMs: number;
  /** Of that delivery's event. */
  readonly oldestAt: Date;
}

/** The active webhooks that have pending deliveries. */
export function findBacklog({ database, tenantId }: Outbox): Promise<WebhookBacklog[]> {
  const pending = `${DELIVERIES_TABLE} WHERE webhook_id = webhook.id AND due_at IS NOT NULL`;
  return database.query<WebhookBacklog>({
    text: `SELECT id, (SELECT count(*) FROM ${pending})::integer AS waiting, next.created_at AS "oldestAt",
                  (extract(epoch FROM next.due_at - now()) * 1000)::float8 AS "dueInMs"
             FROM ${WEBHOOKS_TABLE} webhook,
                  LATERAL (SELECT due_at, created_at FROM ${pending} ORDER BY due_at LIMIT 1) next
            WHERE tenant_id = $1 AND status = 'active'`,
    values: [tenantId],
  });
}

import { EVENT_RETENTION } from '#events';
import { Problem } from '#problem';
import type { Queryable } from '#sql';
import { DELIVERIES_TABLE, type Delivery, type Webhook } from './tables.ts';

// These take a `Webhook`, which can only have come from its own tenant.

const COLUMNS = `position::text AS id, event_id AS "eventId", type, status, attempts, due_at AS "nextAttemptAt",
  created_at AS "createdAt"`;
const CHOSEN = `${DELIVERIES_TABLE} WHERE webhook_id = $1 AND ($2::text IS NULL OR status = $2)`;
const REPLAY = `UPDATE ${DELIVERIES_TABLE} SET status = 'pending', due_at = now(), failures = 0 WHERE webhook_id = $1`;

/** Newest first. */
export function listDeliveries(
  database: Queryable,
  { id }: Webhook,
  { status, before, limit }: { status?: string; before?: string; limit: number },
): Promise<Delivery[]> {
  return database.query<Delivery>({
    text: `SELECT ${COLUMNS} FROM ${CHOSEN} AND ($3::bigint IS NULL OR position < $3) ORDER BY position DESC LIMIT $4`,
    values: [id, status, before, limit],
  });
}

export async function countDeliveries(database: Queryable, { id }: Webhook, status?: string): Promise<number> {
  const text = `SELECT count(*)::integer FROM ${CHOSEN}`;
  return (await database.query<{ count: number }>({ text, values: [id, status] }))[0]?.count ?? 0;
}

export function findDelivery(database: Queryable, webhook: Webhook, deliveryId: string): Promise<Delivery> {
  const text = `SELECT ${COLUMNS} FROM ${DELIVERIES_TABLE} WHERE webhook_id = $1 AND position = $2`;
  return oneDelivery(database, text, webhook, deliveryId);
}

/** Sends the event again under the same id, with a full set of retries. */
export function replayDelivery(database: Queryable, webhook: Webhook, deliveryId: string): Promise<Delivery> {
  return oneDelivery(database, `${REPLAY} AND position = $2 RETURNING ${COLUMNS}`, webhook, deliveryId);
}

async function oneDelivery(database: Queryable, text: string, { id }: Webhook, deliveryId: string): Promise<Delivery> {
  const [delivery] = await database.query<Delivery>({ text, values: [id, deliveryId] });
  if (!delivery) throw new Problem('not_found', `The webhook has no delivery ${deliveryId}.`);
  return delivery;
}

export async function replayFailed(database: Queryable, { id }: Webhook): Promise<number> {
  const text = `WITH replayed AS (${REPLAY} AND status = 'failed' RETURNING 1) SELECT count(*)::integer FROM replayed`;
  return (await database.query<{ count: number }>({ text, values: [id] }))[0]?.count ?? 0;
}

export async function sweepDeliveries(database: Queryable): Promise<void> {
  await database.query({
    text: `DELETE FROM ${DELIVERIES_TABLE} WHERE created_at < now() - make_interval(days => $1)`,
    values: [EVENT_RETENTION.max],
  });
}

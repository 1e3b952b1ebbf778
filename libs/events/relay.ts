import type { Queryable } from '#sql';
import { OUTBOX_TABLE } from '#system-tables';
import { HEADER_COLUMNS, type EventBatch, type EventHeader } from './event.ts';
import { STREAMS_TABLE, type Outbox } from './tables.ts';

/** On the registry. The payload is the id of a tenant whose stream has grown. */
export const RELAYED_CHANNEL = 'terrace_relayed';

const BATCH_SIZE = 500;

/**
 * Gives the tenant's next committed events their positions, and lets `consume` record what follows from them, in one
 * transaction: a crash leaves nothing claimed. Writes commit in any order, but batches take turns on the stream's row,
 * so whoever can see a position can see all before it.
 */
export function relayBatch(
  { database, tenantId }: Outbox,
  consume: (batch: EventBatch) => Promise<void>,
): Promise<{ count: number; moreSince: Date | undefined }> {
  return database.transaction(async (transaction) => {
    const [stream] = await transaction.query<{ head: number }>({
      text: `SELECT head::float8 FROM ${STREAMS_TABLE} WHERE tenant_id = $1 FOR NO KEY UPDATE`,
      values: [tenantId],
    });
    const events = stream ? await takeEvents(transaction, tenantId, stream.head) : [];
    const last = events.at(-1);
    if (last) await consume({ transaction, events, after: last.position - events.length, through: last.position });
    return { count: events.length, moreSince: events.length === BATCH_SIZE ? last?.at : undefined };
  });
}

function takeEvents(transaction: Queryable, tenantId: string, head: number): Promise<EventHeader[]> {
  return transaction.query<EventHeader>({
    text: `WITH next AS MATERIALIZED (
             SELECT place, row_number() OVER (ORDER BY serial) AS number
               FROM (SELECT ctid AS place, serial FROM ${OUTBOX_TABLE}
                      WHERE tenant_id = $1 AND position IS NULL ORDER BY serial LIMIT ${BATCH_SIZE}) waiting
           ), taken AS (
             UPDATE ${OUTBOX_TABLE} event SET position = $2::bigint + next.number
               FROM next WHERE event.ctid = next.place
             RETURNING ${HEADER_COLUMNS}
           ), advanced AS (
             UPDATE ${STREAMS_TABLE} SET head = head + (SELECT count(*) FROM taken)
              WHERE tenant_id = $1 AND EXISTS (SELECT FROM taken)
           )
           SELECT * FROM taken ORDER BY position`,
    values: [tenantId, head],
  });
}

/** The tenants of a database with events that the relay has not taken. */
export async function tenantsWaiting(database: Queryable): Promise<string[]> {
  const rows = await database.query<{ id: string }>({
    text: `SELECT DISTINCT tenant_id AS id FROM ${OUTBOX_TABLE} WHERE position IS NULL`,
  });
  return rows.map(({ id }) => id);
}

import type { Queryable } from '#sql';
import { OUTBOX_TABLE } from '#system-tables';
import { startSpan, type Span } from '#telemetry';
import { HEADER_COLUMNS, type EventHeader } from './event.ts';
import { FORMAT_TABLE, refuseNewer } from './format.ts';
import type { Backlog } from './marks.ts';
import { recordOrSetAside, retrySetAside, type Recorder } from './set-aside.ts';
import { SET_ASIDE_TABLE, STREAMS_TABLE, type Outbox } from './tables.ts';

/** On the registry. The payload is the id of a tenant whose stream has grown. */
export const RELAYED_CHANNEL = 'terrace_relayed';

const BATCH_SIZE = 500;

interface Stream {
  readonly head: number;
  readonly format: number;
  /** Until the first range that was set aside is to be tried again. */
  readonly retryInMs: number | null;
}

/**
 * Gives the tenant's next committed events their positions, and lets each recorder note what follows from them, in one
 * transaction: a crash leaves nothing claimed. Writes commit in any order, but batches take turns on the stream's row,
 * so whoever can see a position can see all before it. `format` is the newest that this release knows.
 */
export function relayBatch(
  { database, tenantId }: Outbox,
  format: number,
  recorders: readonly Recorder[],
): Promise<{ count: number; backlog: Backlog | undefined }> {
  return database.transaction(async (transaction) => {
    const stream = await lockStream(transaction, tenantId);
    if (!stream) return { count: 0, backlog: undefined };
    refuseNewer(stream.format, format);
    let dueInMs = stream.retryInMs;
    if (dueInMs !== null && dueInMs <= 0) await retrySetAside(transaction, tenantId, recorders);

    const events = await takeEvents(transaction, tenantId, stream.head);
    const batch = { transaction, events, after: stream.head, through: stream.head + events.length };
    const spans = relaySpans(tenantId, events);
    for (const recorder of events.length > 0 ? recorders : []) {
      if (!(await recordOrSetAside(tenantId, recorder, batch))) dueInMs = 0;
    }
    for (const span of spans) span.end();
    const oldestAt = events[BATCH_SIZE - 1]?.at ?? null;
    if (oldestAt) dueInMs = 0;
    const backlog: Backlog | undefined = dueInMs === null ? undefined : { of: 'events', dueInMs, waiting: 0, oldestAt };
    return { count: events.length, backlog };
  });
}

/** A batch mixes the events of many requests, so each of their traces gets a span of its own for it. */
function relaySpans(tenantId: string, events: readonly EventHeader[]): Span[] {
  const parents = new Set(events.flatMap(({ traceparent }) => traceparent ?? []));
  const attributes = { 'terrace.tenant_id': tenantId, 'messaging.batch.message_count': events.length };
  return [...parents].flatMap((parent) => startSpan('outbox', { kind: 'consumer', parent, attributes }) ?? []);
}

async function lockStream(transaction: Queryable, tenantId: string): Promise<Stream | undefined> {
  const [stream] = await transaction.query<Stream>({
    text: `SELECT head::float8, (SELECT format FROM ${FORMAT_TABLE}),
                  (SELECT extract(epoch FROM min(due_at) - now()) * 1000 FROM ${SET_ASIDE_TABLE}
                    WHERE tenant_id = $1)::float8 AS "retryInMs"
             FROM ${STREAMS_TABLE} WHERE tenant_id = $1 FOR NO KEY UPDATE`,
    values: [tenantId],
  });
  return stream;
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

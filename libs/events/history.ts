import type { EventRange } from '#query';
import type { Queryable, Store } from '#sql';
import { OUTBOX_TABLE, qualifyRoutine, TENANT_ID_FUNCTION } from '#system-tables';
import { HEADER_COLUMNS, type EventHeader } from './event.ts';
import { EVENT_RETENTION } from './limits.ts';
import { STREAMS_TABLE } from './tables.ts';

const SWEEP_BATCH = 5000;

/** The outbox holds every event with `swept < position <= head`. */
export interface Bounds {
  readonly swept: number;
  readonly head: number;
}

/** It names the tenant's namespace, so that it fails for a copy that a move has closed, whose stream has fallen behind. */
export async function readBounds({ database, namespace }: Store): Promise<Bounds> {
  const [bounds] = await database.query<Bounds>({
    text: `SELECT swept::float8, head::float8 FROM ${STREAMS_TABLE}
            WHERE tenant_id = ${qualifyRoutine(namespace, TENANT_ID_FUNCTION)}()`,
    prepare: true,
  });
  return bounds ?? { swept: 0, head: 0 };
}

export function readHeaders(database: Queryable, tenantId: string, range: EventRange): Promise<EventHeader[]> {
  return database.query<EventHeader>({
    text: `SELECT ${HEADER_COLUMNS} FROM ${OUTBOX_TABLE} event
            WHERE tenant_id = $1 AND position > $2 AND position <= $3 ORDER BY event.position`,
    values: [tenantId, range.after, range.through],
    prepare: true,
  });
}

/** Deletes the relayed events of a database that are past retention, from the start of each stream. */
export async function sweepEvents(database: Queryable, signal?: AbortSignal): Promise<void> {
  for (let more = true; more && !signal?.aborted;) {
    const moved = await database.query({
      text: `WITH expired AS (
               SELECT tenant_id, max(position) AS through
                 FROM (SELECT tenant_id, position FROM ${OUTBOX_TABLE}
                        WHERE position IS NOT NULL AND at < now() - make_interval(days => $1)
                        ORDER BY tenant_id, position LIMIT ${SWEEP_BATCH}) old
                GROUP BY tenant_id
             ), deleted AS (
               DELETE FROM ${OUTBOX_TABLE} event USING expired
                WHERE event.tenant_id = expired.tenant_id AND event.position <= expired.through
             )
             UPDATE ${STREAMS_TABLE} stream SET swept = greatest(swept, expired.through)
               FROM expired WHERE stream.tenant_id = expired.tenant_id RETURNING 1`,
      values: [EVENT_RETENTION.max],
    });
    more = moved.length > 0;
  }
}

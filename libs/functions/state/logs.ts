import type { Queryable } from '#sql';
import { LOG_DAYS, LOGGED_CALLS } from '../limits.ts';
import type { LogLine } from '../run.ts';

const TABLE = 'terrace.function_logs';

/** A call of a procedure that logged something or failed. Jobs keep their logs with their runs. */
export interface LoggedCall {
  readonly id: string;
  readonly at: Date;
  readonly procedure: string;
  readonly requestId: string;
  readonly failed: boolean;
  readonly durationMs: number;
  readonly lines: readonly LogLine[];
}

export interface LogFilter {
  readonly procedure?: string | undefined;
  readonly requestId?: string | undefined;
  readonly failed?: boolean | undefined;
}

const MATCHING = `${TABLE}
  WHERE tenant_id = $1 AND ($2::text IS NULL OR procedure = $2) AND ($3::text IS NULL OR request_id = $3)
    AND ($4::boolean IS NULL OR failed = $4)`;

export async function logCall(
  registry: Queryable,
  tenantId: string,
  call: Omit<LoggedCall, 'id' | 'at'>,
): Promise<void> {
  await registry.query({
    text: `WITH trimmed AS (
             DELETE FROM ${TABLE} WHERE tenant_id = $1 AND id IN (
               SELECT id FROM ${TABLE}
                WHERE tenant_id = $1 AND id <= (
                  SELECT id FROM ${TABLE} WHERE tenant_id = $1 ORDER BY id DESC OFFSET ${LOGGED_CALLS.max - 1} LIMIT 1
                )
                  FOR UPDATE SKIP LOCKED
             )
           )
           INSERT INTO ${TABLE} (tenant_id, procedure, request_id, failed, duration_ms, lines)
           VALUES ($1, $2, $3, $4, $5, $6)`,
    values: [tenantId, call.procedure, call.requestId, call.failed, call.durationMs, JSON.stringify(call.lines)],
    prepare: true,
  });
}

/** Newest first. */
export function listCalls(
  registry: Queryable,
  tenantId: string,
  { procedure, requestId, failed }: LogFilter,
  limit: number,
  before?: string,
): Promise<LoggedCall[]> {
  return registry.query({
    text: `SELECT id, at, procedure, request_id AS "requestId", failed, duration_ms AS "durationMs", lines
             FROM ${MATCHING} AND ($5::bigint IS NULL OR id < $5)
            ORDER BY id DESC LIMIT $6`,
    values: [tenantId, procedure, requestId, failed, before, limit],
  });
}

export async function countCalls(registry: Queryable, tenantId: string, filter: LogFilter): Promise<number> {
  const [row] = await registry.query<{ total: number }>({
    text: `SELECT count(*)::integer AS total FROM ${MATCHING}`,
    values: [tenantId, filter.procedure, filter.requestId, filter.failed],
  });
  return row?.total ?? 0;
}

export async function sweepLogs(registry: Queryable): Promise<void> {
  await registry.query({ text: `DELETE FROM ${TABLE} WHERE at < now() - interval '${LOG_DAYS} days'` });
}

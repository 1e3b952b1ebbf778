import type { Queryable } from '#sql';

const ROWS_AT_ONCE = 10_000;

/** Whole days go at once, so that no day is left with some of its hours. */
export async function forgetUsage(registry: Queryable, retentionDays: number, signal?: AbortSignal): Promise<void> {
  const horizon = `date_trunc('day', now() - $1 * interval '24 hours', 'UTC')`;
  await registry.query({
    text: `DELETE FROM terrace.usage_meters WHERE seen_at < ${horizon}`,
    values: [retentionDays],
  });
  for (let deleted = ROWS_AT_ONCE; deleted === ROWS_AT_ONCE && !signal?.aborted;) {
    const rows = await registry.query({
      text: `DELETE FROM terrace.usage
              WHERE ctid = ANY (ARRAY(SELECT ctid FROM terrace.usage WHERE hour < ${horizon} LIMIT ${ROWS_AT_ONCE}))
             RETURNING 1`,
      values: [retentionDays],
    });
    deleted = rows.length;
  }
}

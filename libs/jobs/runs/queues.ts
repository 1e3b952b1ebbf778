import type { Queryable } from '#sql';
import { QUEUES_TABLE, SCHEDULES_TABLE } from './tables.ts';

/** Holds or releases all of a tenant's schedules, those of later deploys too. Mark the tenant afterwards. */
export async function setSchedulesPaused(database: Queryable, tenantId: string, paused: boolean): Promise<void> {
  await database.query({
    // Without a next firing, a schedule that is resumed starts from the present.
    text: `WITH changed AS (
             INSERT INTO ${QUEUES_TABLE} (tenant_id, schedules_paused) VALUES ($1, $2)
                 ON CONFLICT (tenant_id) DO UPDATE SET schedules_paused = $2
             RETURNING schedules_paused
           )
           UPDATE ${SCHEDULES_TABLE} SET next_at = NULL FROM changed WHERE tenant_id = $1 AND schedules_paused`,
    values: [tenantId, paused],
  });
}

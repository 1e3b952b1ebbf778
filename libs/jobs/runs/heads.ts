import { RUNS_TABLE } from './tables.ts';

/** The queued runs of the tenant `$1`. */
export const QUEUED = `${RUNS_TABLE} WHERE tenant_id = $1 AND status = 'queued'`;

/** For WITH RECURSIVE: the first queued run of each of a tenant's jobs. It costs one probe a job, whatever the backlog. */
export const HEADS = `heads (name, due_at) AS (
  (SELECT name, due_at FROM ${QUEUED} ORDER BY name, due_at LIMIT 1)
  UNION ALL
  SELECT next.* FROM heads,
         LATERAL (SELECT name, due_at FROM ${QUEUED} AND name > heads.name ORDER BY name, due_at LIMIT 1) next
)`;

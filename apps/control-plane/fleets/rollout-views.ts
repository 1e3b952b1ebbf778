import { z } from 'zod';
import { RISKS, type Outcome, type Plan } from '#migrate';
import { ROLLOUT_KINDS, ROLLOUT_STATUSES, ROLLOUT_TENANT_STATUSES } from '#registry';
import type { OperationError, Rollout, RolloutTenantStatus } from '#registry';
import type { Queryable } from '#sql';
import { actor, timestamp } from '../api/fields.ts';
import { outcomeView } from '../deployments/deployment-views.ts';
import { errorView, viewError } from '../operations/operation-view.ts';
import { tally, tallyWaves } from './rollout-rows.ts';

const counts = {
  total: z.int(),
  pending: z.int(),
  running: z.int(),
  succeeded: z.int(),
  failed: z.int(),
  skipped: z.int(),
};

export const rolloutView = z.object({
  id: z.string(),
  fleet: z.string().nullable(),
  kind: z.enum(ROLLOUT_KINDS),
  version: z.int(),
  baseVersion: z.int(),
  schemaHash: z.string().nullable(),
  status: z.enum(ROLLOUT_STATUSES),
  ...counts,
  waves: z.array(z.object({ wave: z.int(), ...counts })),
  allow: z.array(z.enum(RISKS)),
  concurrency: z.int(),
  maxFailures: z.int(),
  operationId: z.string().nullable(),
  actor,
  createdAt: timestamp,
  finishedAt: timestamp.nullable(),
});

export const rolloutTenantView = z.object({
  slug: z.string(),
  wave: z.int(),
  status: z.enum(ROLLOUT_TENANT_STATUSES),
  error: errorView.nullable(),
  durationMs: z.int().nullable(),
});

/** What holds for every member. A step's SQL and rows do not. */
const planSummary = outcomeView.pick({ warnings: true, policies: true, requires: true }).extend({
  steps: z.array(outcomeView.shape.steps.element.omit({ sql: true, rows: true })),
});

export const dryRunView = planSummary.extend({
  status: z.literal('planned'),
  total: z.int(),
  ready: z.int(),
  blocked: z.int(),
  behind: z.int(),
  blockedTenants: z.array(
    z.object({ slug: z.string(), version: z.int(), blockers: outcomeView.shape.blockers, error: errorView.nullable() }),
  ),
});

export type RolloutView = z.output<typeof rolloutView>;
export type RolloutTenantView = z.output<typeof rolloutTenantView>;
export type DryRunView = z.output<typeof dryRunView>;
export type PlanSummary = z.output<typeof planSummary>;

export function summarise(plan: Plan | Outcome): PlanSummary {
  const requires = RISKS.filter((risk) => risk !== 'safe' && plan.steps.some((step) => step.risk === risk));
  return planSummary.parse({ ...plan, requires });
}

export async function viewRollout(registry: Queryable, rollout: Rollout): Promise<RolloutView> {
  const waves = await tallyWaves(registry, rollout.id);
  return rolloutView.parse(Object.assign({ waves }, await tally(registry, rollout.id), rollout));
}

/** By slug. */
export async function viewTenants(
  registry: Queryable,
  { id }: Rollout,
  { status, after, limit }: { status?: RolloutTenantStatus; after?: string; limit: number },
): Promise<RolloutTenantView[]> {
  const rows = await registry.query<Omit<RolloutTenantView, 'error'> & { error: OperationError | null }>({
    text: `SELECT slug, wave, visit.status, error, duration_ms AS "durationMs"
             FROM terrace.rollout_tenants visit JOIN terrace.tenants ON id = tenant_id
            WHERE rollout_id = $1 AND visit.status = coalesce($2, visit.status) AND slug > coalesce($3, '')
            ORDER BY slug LIMIT $4`,
    values: [id, status, after, limit],
  });
  return rows.map((row) => ({ ...row, error: row.error && viewError(row.error) }));
}

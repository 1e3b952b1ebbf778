import { z } from 'zod';
import { DEPLOYMENT_STATUSES, RISKS } from '#migrate';
import { actor, timestamp } from '../api/fields.ts';

const stepView = z.object({
  kind: z.string(),
  risk: z.enum(RISKS),
  reason: z.string(),
  summary: z.string(),
  model: z.string().optional(),
  field: z.string().optional(),
  sql: z.string(),
  rows: z.number(),
  outcome: z.enum(['pending', 'done', 'failed', 'undone', 'skipped']).optional(),
  durationMs: z.number().optional(),
});

const warningView = z.object({
  code: z.string(),
  message: z.string(),
  line: z.int().optional(),
  column: z.int().optional(),
});

export const outcomeView = z.object({
  version: z.int(),
  status: z.enum(['planned', 'unchanged', 'succeeded']),
  steps: z.array(stepView),
  warnings: z.array(warningView),
  policies: z.array(
    z.object({
      change: z.enum(['added', 'removed']),
      model: z.string(),
      field: z.string().optional(),
      rule: z.string(),
    }),
  ),
  requires: z.array(z.enum(RISKS)),
  blockers: z.array(
    z.object({
      code: z.string(),
      model: z.string(),
      field: z.string().optional(),
      message: z.string(),
      count: z.number(),
      rows: z.array(z.string()),
    }),
  ),
});

export const deploymentView = z.object({
  id: z.string(),
  version: z.int(),
  status: z.enum(DEPLOYMENT_STATUSES),
  schemaHash: z.string(),
  rollbackTo: z.int().nullable(),
  actor: actor.nullable(),
  error: z.string().nullable(),
  steps: z.array(stepView),
  warnings: z.array(warningView),
  startedAt: timestamp,
  finishedAt: timestamp.nullable(),
});

export const driftView = z.object({
  version: z.int(),
  drifted: z.boolean(),
  differences: z.array(
    z.object({ object: z.string(), expected: z.string().nullable(), actual: z.string().nullable() }),
  ),
});

import { z } from 'zod';
import { INTERVALS } from '#usage';
import { instant } from '../api/fields.ts';

const moment = z.union(
  [
    z.iso
      .date()
      .transform((day) => `${day}T00:00:00Z`)
      .pipe(instant),
    instant,
  ],
  {
    error: 'must be a day such as 2026-03-01, or a time such as 2026-03-01T10:00:00Z',
  },
);

export const rangeQuery = z.object({ since: moment.optional(), until: moment.optional() });
export const periodQuery = rangeQuery.extend({ interval: z.enum(INTERVALS).default('hour') });

const latency = z.number().nullable();

export const usageView = z.object({
  requests: z.int(),
  errors: z.int(),
  serverErrors: z.int(),
  refused: z.int(),
  latencyMs: z.object({ mean: latency, p50: latency, p95: latency, p99: latency, max: latency }),
  jobs: z.int(),
  failedJobs: z.int(),
  jobMs: z.int(),
  storageBytes: z.int(),
  systemBytes: z.int(),
  fileBytes: z.int(),
});

export const periodView = z.object({
  tenantId: z.string(),
  slug: z.string().nullable(),
  tier: z.string().nullable(),
  start: z.iso.datetime(),
  ...usageView.shape,
});

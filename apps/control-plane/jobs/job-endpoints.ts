import { z } from 'zod';
import { ATTEMPT_OUTCOMES, JOB_DELAY, JOB_KEY, RUN_STATUSES, RUN_TRIGGERS } from '#jobs';
import { endpoint } from '../api/endpoint.ts';
import { byId, timestamp } from '../api/fields.ts';
import { pageOf, pageQuery } from '../api/paging.ts';

const JOBS = '/tenants/:slug/jobs';

const runError = z.object({ code: z.string(), message: z.string() }).nullable();

const runSummary = z.object({
  id: z.string(),
  name: z.string(),
  trigger: z.enum(RUN_TRIGGERS),
  status: z.enum(RUN_STATUSES),
  key: z.string().nullable(),
  attempts: z.int(),
  error: runError,
  requestId: z.string().nullable(),
  createdAt: timestamp,
  nextAttemptAt: timestamp.nullable(),
  startedAt: timestamp.nullable(),
  finishedAt: timestamp.nullable(),
});

const members = z.record(z.string(), z.unknown());
const runView = runSummary.extend({ args: members, event: members.nullable() });

// Arguments and logs hold whatever the tenant's code put there, unredacted, so reading them takes an admin.
const ONE_RUN = { access: 'admin', params: byId, output: runView } as const;
const MANY_RUNS = {
  method: 'POST',
  access: 'admin',
  body: z.object({ name: z.string().optional() }),
  output: z.object({ count: z.int() }),
} as const;

export const LIST = endpoint({
  method: 'GET',
  path: JOBS,
  summary: 'List runs of jobs, newest first',
  access: 'viewer',
  query: pageQuery.extend({ status: z.enum(RUN_STATUSES).optional(), name: z.string().optional() }),
  output: pageOf(runSummary),
});

export const START = endpoint({
  method: 'POST',
  path: JOBS,
  summary: 'Run a job, now or after a delay',
  access: 'admin',
  body: z.object({
    name: z.string(),
    args: members.optional(),
    delaySeconds: z.number().min(0).max(JOB_DELAY.max).default(0),
    key: z.string().min(1).max(JOB_KEY.max).optional(),
  }),
  status: 201,
  output: runView,
});

export const SHOW = endpoint({
  ...ONE_RUN,
  method: 'GET',
  path: `${JOBS}/:id`,
  summary: 'Show a run, with its arguments and its event',
});

export const LOGS = endpoint({
  ...ONE_RUN,
  method: 'GET',
  path: `${JOBS}/:id/logs`,
  summary: "List a run's attempts with what each logged, oldest first",
  query: pageQuery,
  output: pageOf(
    z.object({
      number: z.int(),
      outcome: z.enum(ATTEMPT_OUTCOMES),
      error: runError,
      startedAt: timestamp,
      finishedAt: timestamp,
      logs: z.array(z.object({ at: timestamp, level: z.string(), message: z.string() })),
    }),
  ),
});

export const RETRY = endpoint({
  ...ONE_RUN,
  method: 'POST',
  path: `${JOBS}/:id/retry`,
  summary: 'Give a failed or cancelled run a full set of attempts',
});

export const CANCEL = endpoint({
  ...ONE_RUN,
  method: 'POST',
  path: `${JOBS}/:id/cancel`,
  summary: 'Cancel a queued run, or stop a running one and undo its writes',
});

export const RETRY_FAILED = endpoint({
  ...MANY_RUNS,
  path: `${JOBS}/retry`,
  summary: 'Retry all failed runs, or those of one job',
});

export const CANCEL_QUEUED = endpoint({
  ...MANY_RUNS,
  path: `${JOBS}/cancel`,
  summary: 'Cancel all queued runs, or those of one job',
});

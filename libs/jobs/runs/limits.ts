import type { Limit } from '#problem';

export const QUEUED_JOBS: Limit = {
  name: 'queuedJobs',
  max: 1_000_000,
  unit: 'waiting jobs in a tenant',
  code: 'rate_limited',
};
export const JOB_ARGUMENTS: Limit = { name: 'jobArguments', max: 65_536, unit: 'bytes of arguments' };
export const JOB_KEY: Limit = { name: 'jobKey', max: 200, unit: 'characters in a deduplication key' };
export const JOB_DELAY: Limit = { name: 'jobDelay', max: 366 * 86_400, unit: 'seconds of delay' };
export const JOB_INTERRUPTIONS: Limit = {
  name: 'jobInterruptions',
  max: 10,
  unit: 'attempts cut short by a worker or a database',
};
export const JOB_RETENTION: Limit = { name: 'jobRetention', max: 7, unit: 'days' };
export const FAILED_JOB_RETENTION: Limit = { name: 'failedJobRetention', max: 30, unit: 'days' };

/** How many of a tenant's jobs run at once, in the whole installation, when its tier does not say. */
export const DEFAULT_LANES = 4;
/** A worker renews its lease many times in this span. Once it has passed, the run goes to another. */
export const LEASE_SECONDS = 15;
/** The pause before the first retry, which doubles with each one after, and the longest. */
export const BACKOFF_SECONDS = { first: 2, longest: 3600 };

import { z } from 'zod';
import { FEATURE_NAMES, QUOTA_NAMES, tableOf } from '#tiers';

export const tierName = z
  .string()
  .regex(/^[a-z][a-z0-9-]{0,62}$/, 'must be up to 63 lower-case letters, digits and hyphens, starting with a letter');

/** No request could ever pass a rate or a concurrency of 0. Suspension is there for that. */
const AT_LEAST_ONE: readonly string[] = ['requestsPerSecond', 'concurrentRequests', 'concurrentJobs'];

export const features = z.strictObject(tableOf(FEATURE_NAMES, () => z.boolean()));

export const limits = z.strictObject(
  tableOf(QUOTA_NAMES, (name) => {
    const min = AT_LEAST_ONE.includes(name) ? 1 : 0;
    const error = `must be a whole number of at least ${min}, or null for no limit`;
    return z.int(error).min(min, error).nullable();
  }),
);

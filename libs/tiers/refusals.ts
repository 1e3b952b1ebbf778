import { Problem } from '#problem';
import { FEATURES, QUOTAS, type Feature, type Quota, type Tier } from './tier.ts';

/** These pass by themselves, so the caller is told to come back. */
const PASSING: ReadonlySet<Quota> = new Set([
  'requestsPerSecond',
  'concurrentRequests',
  'streams',
  'queuedJobs',
  'concurrentJobs',
  'mailsPerHour',
]);

export function requireFeature(tier: Tier, feature: Feature): void {
  if (tier.features[feature]) return;
  const detail = `The tier ${tier.name} does not include ${FEATURES[feature]}. Ask the operator for one that does.`;
  throw new Problem('feature_not_in_tier', detail, { extensions: { tier: tier.name, feature } });
}

/** `amount` is what the tenant would have if the request were granted. */
export function enforceQuota(tier: Tier, quota: Quota, amount: number, advice?: string): void {
  const max = tier.limits[quota];
  if (max !== null && amount > max) throw quotaExceeded(tier, quota, advice);
}

export function quotaExceeded(tier: Tier, quota: Quota, advice?: string, retryAfterSeconds = 1): Problem {
  const max = tier.limits[quota];
  const detail = `The limit ${quota} of the tier ${tier.name} is exceeded: at most ${max} ${QUOTAS[quota]}.`;
  return new Problem(PASSING.has(quota) ? 'rate_limited' : 'quota_exceeded', advice ? `${detail} ${advice}` : detail, {
    retryAfterSeconds,
    extensions: { tier: tier.name, limit: { name: quota, max } },
  });
}

/** Call it before a write that adds or changes rows, and never before a read or a delete. */
export function requireRoom({ tier, storageBytes }: { readonly tier: Tier; readonly storageBytes: number }): void {
  enforceQuota(tier, 'storageBytes', storageBytes, 'Reading and deleting still work.');
}

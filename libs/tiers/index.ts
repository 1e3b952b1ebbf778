export { FREE, isBuiltIn, UNLIMITED } from './built-in.ts';
export { enforceQuota, quotaExceeded, requireFeature, requireRoom } from './refusals.ts';
export { findTier, readTier, type StoredTier } from './stored.ts';
export {
  changeTier,
  FEATURE_NAMES,
  QUOTA_NAMES,
  tableOf,
  type Feature,
  type Quota,
  type Tier,
  type TierChanges,
} from './tier.ts';
export { TIERS } from './limits.ts';
export { RateLimiter } from './rate-limiter.ts';
export { SharedRates } from './shared-rates.ts';

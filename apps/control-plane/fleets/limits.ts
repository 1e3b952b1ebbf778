import type { Limit } from '#problem';

export const FLEETS: Limit = { name: 'fleets', max: 100, unit: 'fleets of one account' };
export const WAVES: Limit = { name: 'waves', max: 20, unit: 'waves in a rollout' };
export const CANARIES: Limit = { name: 'canaries', max: 100, unit: 'named canaries in a rollout' };
/** Each holds a connection that deploys of single tenants could otherwise have. */
export const CONCURRENCY: Limit = { name: 'rolloutConcurrency', max: 8, unit: 'tenants at once' };
export const REPORTED_TENANTS: Limit = { name: 'reportedTenants', max: 100, unit: 'tenants named in one answer' };

export const DEFAULT_CONCURRENCY = 4;

import type { Limit } from '#problem';

/** While the registry is away. Past this, the oldest hour is given up. */
export const USAGE_BACKLOG: Limit = { name: 'usageBacklog', max: 100_000, unit: 'unsaved hours of tenants' };
export const USAGE_BATCH: Limit = { name: 'usageBatch', max: 1000, unit: 'tenants in one statement' };

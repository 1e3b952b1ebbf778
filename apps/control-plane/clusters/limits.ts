import type { Limit } from '#problem';

export const CLUSTERS: Limit = { name: 'clusters', max: 1000, unit: 'clusters' };
export const CLUSTER_URL: Limit = { name: 'clusterUrl', max: 1000, unit: "characters in a cluster's URL" };
export const CLUSTER_CAPACITY: Limit = { name: 'clusterCapacity', max: 10_000_000, unit: 'tenants in a cluster' };
/** A drain and each of its moves take a place among a worker's operations. */
export const DRAIN_CONCURRENCY: Limit = { name: 'drainConcurrency', max: 4, unit: 'moves at once in a drain' };
export const DRAINS: Limit = { name: 'drains', max: 4, unit: 'drains at once', code: 'rate_limited' };
export const DRAIN_FAILURES: Limit = { name: 'drainFailures', max: 20, unit: 'failed moves before a drain gives up' };

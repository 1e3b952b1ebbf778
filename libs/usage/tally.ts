import { BUCKETS } from './latency.ts';

/** What one process has counted for one tenant in one hour, and has not saved yet. */
export interface Tally {
  readonly tenantId: string;
  /** For a tenant that is purged before the tally is saved. */
  readonly slug: string | undefined;
  readonly tier: string | undefined;
  requests: number;
  errors: number;
  serverErrors: number;
  refused: number;
  latencyMs: number;
  maxLatencyMs: number;
  readonly histogram: number[];
  jobs: number;
  failedJobs: number;
  jobMs: number;
  /** A guess, which only decides how soon storage is measured. */
  writtenBytes: number;
}

export function emptyTally(tenantId: string, slug?: string, tier?: string): Tally {
  return {
    tenantId,
    slug,
    tier,
    requests: 0,
    errors: 0,
    serverErrors: 0,
    refused: 0,
    latencyMs: 0,
    maxLatencyMs: 0,
    histogram: Array.from({ length: BUCKETS }, () => 0),
    jobs: 0,
    failedJobs: 0,
    jobMs: 0,
    writtenBytes: 0,
  };
}

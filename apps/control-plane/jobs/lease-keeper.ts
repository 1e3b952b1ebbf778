import { renewLease, type Lease } from '#jobs';
import type { Queryable } from '#sql';

const RENEW_MS = 1000;
/** How long a job may go on once its worker has begun to shut down. */
const SHUTDOWN_GRACE_MS = 5000;

/**
 * Renews a lease for as long as `work` runs. The signal aborts when the lease is lost, as by a cancellation, and when
 * the worker can wait no longer.
 */
export async function keepLease<Result>(
  database: Queryable,
  lease: Lease,
  stopping: AbortSignal,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const stop = new AbortController();
  let isRenewing = false;
  let graceMs = SHUTDOWN_GRACE_MS;
  const renew = async (): Promise<void> => {
    isRenewing = true;
    // Whether a lease outlasts an outage is settled afterwards: an attempt that has lost it cannot commit.
    if (!(await renewLease(database, lease).catch(() => true))) stop.abort();
    isRenewing = false;
  };
  const timer = setInterval(() => {
    if (stopping.aborted && (graceMs -= RENEW_MS) <= 0) stop.abort();
    if (!isRenewing) void renew();
  }, RENEW_MS);
  try {
    return await work(stop.signal);
  } finally {
    clearInterval(timer);
  }
}

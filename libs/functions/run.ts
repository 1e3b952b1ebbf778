import type { Problem } from '#problem';
import type { Job, Schema } from '#schema';
import type { Queryable, Store } from '#sql';

/** The tenant that code runs for. `store` is reached as the runtimes' login. */
export interface FunctionTenant {
  readonly id: string;
  readonly slug: string;
  readonly schema: Schema;
  readonly store: Store;
  readonly cursorKey: Buffer;
}

export interface JobRequest {
  readonly job: Job;
  /** A JSON object, checked against the job's parameters. */
  readonly args: string;
  readonly delayMs: number;
  /** While a run of the job with this key waits, no second one is added. */
  readonly key: string | undefined;
}

/** Adds a run within `transaction`, which is the tenant's own. It gives the run's id, or that of the one with its key. */
export type Enqueue = (tenant: FunctionTenant, transaction: Queryable, request: JobRequest) => Promise<string>;

/** One attempt at a job. */
export interface JobAttempt {
  readonly job: Job;
  /** The run's id, the same in each attempt. */
  readonly id: string;
  /** From 1. */
  readonly attempt: number;
  /** A JSON object. It is checked again, since a deploy may have changed the parameters. */
  readonly args: string;
  /** The JSON of the event that started the run. */
  readonly event?: string;
  /** Stops the code and rolls back what it wrote. */
  readonly signal?: AbortSignal;
  /** Runs last in the attempt's transaction, so that what it records commits with the job's writes or not at all. */
  readonly finish?: (transaction: Queryable, logs: readonly LogLine[]) => Promise<void>;
}

export interface LogLine {
  /** RFC 3339. */
  readonly at: string;
  readonly level: 'debug' | 'info' | 'warn' | 'error';
  readonly message: string;
}

export interface JobOutcome {
  /** Why the attempt failed, in words for the tenant. Nothing that it wrote is kept. */
  readonly failure?: Problem;
  readonly logs: readonly LogLine[];
}

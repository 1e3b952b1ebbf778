import type { Problem } from '#problem';
import type { Principal } from '#query';
import type { Job, Procedure, Schema } from '#schema';
import type { Queryable, Store } from '#sql';
import type { Tier } from '#tiers';

/** The tenant that code runs for. `store` is reached as the runtimes' login. */
export interface FunctionTenant {
  readonly id: string;
  readonly slug: string;
  readonly schema: Schema;
  readonly store: Store;
  readonly cursorKey: Buffer;
  readonly tier: Tier;
  readonly storageBytes: number;
}

export interface ProcedureCall {
  readonly procedure: Procedure;
  readonly principal: Principal;
  /** The arguments by name, as JSON. */
  readonly body: Buffer | string | undefined;
  readonly requestId: string;
  readonly address: string | null;
  /** It counts only for a mutation. */
  readonly idempotencyKey?: string;
}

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

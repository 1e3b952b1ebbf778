export const RUN_STATUSES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;
export const RUN_TRIGGERS = ['schedule', 'event', 'enqueue', 'manual'] as const;
export const ATTEMPT_OUTCOMES = ['succeeded', 'failed', 'interrupted', 'cancelled'] as const;

export type RunStatus = (typeof RUN_STATUSES)[number];
export type AttemptOutcome = (typeof ATTEMPT_OUTCOMES)[number];

export interface RunError {
  readonly code: string;
  readonly message: string;
}

/** One occasion on which a job is to be done, through all its attempts. */
export interface Run {
  readonly id: string;
  readonly name: string;
  readonly trigger: (typeof RUN_TRIGGERS)[number];
  readonly status: RunStatus;
  readonly key: string | null;
  /** How many have begun. */
  readonly attempts: number;
  /** Of the last attempt that ended. */
  readonly error: RunError | null;
  readonly requestId: string | null;
  readonly createdAt: Date;
  readonly nextAttemptAt: Date | null;
  readonly startedAt: Date | null;
  readonly finishedAt: Date | null;
}

/** JSON text, which is never parsed, so that it keeps every digit. */
export interface RunInput {
  readonly args: string;
  readonly event: string | null;
}

export interface RunAttempt {
  readonly number: number;
  readonly outcome: AttemptOutcome;
  readonly error: RunError | null;
  readonly startedAt: Date;
  readonly finishedAt: Date;
  readonly logs: readonly { readonly at: string; readonly level: string; readonly message: string }[];
}

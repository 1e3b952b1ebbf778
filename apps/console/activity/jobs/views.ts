export const RUN_STATUSES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;

export interface RunError {
  readonly code: string;
  readonly message: string;
}

export interface Run {
  readonly id: string;
  readonly name: string;
  readonly trigger: string;
  readonly status: (typeof RUN_STATUSES)[number];
  readonly key: string | null;
  readonly attempts: number;
  readonly error: RunError | null;
  readonly createdAt: string;
  readonly nextAttemptAt: string | null;
  readonly startedAt: string | null;
  readonly finishedAt: string | null;
}

export interface Definition {
  readonly name: string;
  readonly description: string | null;
  readonly parameters: readonly string[];
  readonly schedule: { readonly cron: string; readonly timeZone: string } | null;
  readonly events: readonly { readonly type: string; readonly where: string | null }[];
  readonly attempts: number;
  readonly timeoutMs: number;
  readonly runs: Readonly<Record<Run['status'], number>>;
}

/** How often a page of work in progress reads it again. */
export const LIVE = { refetchInterval: 3000 };

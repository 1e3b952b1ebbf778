import type { Limit } from '#problem';

export const DATA_STEP_LENGTH: Limit = { name: 'dataStepLength', max: 100_000, unit: 'characters of SQL' };

/** The offending rows that one blocker names. */
export const NAMED_ROWS = 10;

/** Above this many rows, PostgreSQL's estimate stands in for a count. */
export const COUNTED_ROWS = 100_000;

/** New validators are tried on this many rows of a field, on values up to this length, and for this long. */
export const VALIDATED = { rows: 10_000, length: 1000, ms: 100 };

/** The pairs of a dropped and an added part that one plan compares, in search of renames to suggest. */
export const COMPARED_PAIRS = 20_000;

/** How a deploy shares the database with requests. */
export interface Pace {
  /** A step that reads more rows than this is `slow`. When all steps together do, they work online, not in the switch. */
  readonly smallTableRows: number;
  /** They also work online when they read more than this, as a few very wide rows can be. */
  readonly switchBytes: number;
  /** The longest that requests queue behind one attempt to lock tables. It must stay under `deadlock_timeout`. */
  readonly lockTimeoutMs: number;
  /** The wait for a lock that holds up no request. It outlasts `deadlock_timeout`, at which autovacuum gives way. */
  readonly quietLockTimeoutMs: number;
  readonly lockAttempts: number;
  /** The pause after the first failed attempt. It doubles up to `longestPauseMs`. */
  readonly firstPauseMs: number;
  readonly longestPauseMs: number;
  /** How long a concurrent index build waits for older transactions to end. */
  readonly indexWaitMs: number;
  /** The same, once it has lost to an import or an export. It outlasts the longest that either may take. */
  readonly indexTransferWaitMs: number;
  /** How long imports and exports may go on holding a table that a deploy needs, and then have to let go of it. */
  readonly transferGraceMs: number;
  readonly transferLeaveMs: number;
  /** The time that one batch of a backfill aims to take, which is how long it holds up writes to its rows. */
  readonly batchMs: number;
  /** The most 8 kB pages that one batch rewrites. */
  readonly batchPages: number;
  /** How long a deploy waits for another one on the same tenant. */
  readonly turnWaitMs: number;
}

export const PACE: Pace = {
  smallTableRows: 10_000,
  switchBytes: 4 * 1024 * 1024,
  lockTimeoutMs: 200,
  quietLockTimeoutMs: 2000,
  lockAttempts: 20,
  firstPauseMs: 50,
  longestPauseMs: 2000,
  indexWaitMs: 120_000,
  indexTransferWaitMs: 1_860_000,
  transferGraceMs: 10_000,
  transferLeaveMs: 30_000,
  batchMs: 50,
  batchPages: 256,
  turnWaitMs: 60_000,
};

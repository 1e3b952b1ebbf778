import type { Limit } from '#problem';

/** PostgreSQL ends the session of a mover that is silent for longer, and with it the pause. */
export const MOVE_SILENCE: Limit = { name: 'moveSilence', max: 30_000, unit: 'milliseconds of silence in a pause' };

/** How a move shares the tenant with its writes. */
export const MOVE_PACE = {
  /** Writes are paused once no more changes than this are left to copy. */
  pauseChanges: 2000,
  /** After this many rounds they are paused however many are left, since they outrun the copy. */
  rounds: 10,
  /** How long new writes wait for those under way to end, before the move gives way and tries again. */
  drainMs: 500,
  drainAttempts: 30,
  /** How long the old copy is kept for reads that began before the switch. */
  lastReadsMs: 20_000,
} as const;

export interface SweepOptions {
  /** Also looks through every file for new orphans, and through the store for objects that no file accounts for. */
  readonly thorough: boolean;
  /** Waits out no grace period: whatever no row holds goes now, uploads under way included. */
  readonly immediate?: boolean;
  /** Runs `work` while no backup or restore does. Every object is deleted inside it. */
  readonly exclusively: (work: () => Promise<void>) => Promise<void>;
  readonly signal?: AbortSignal;
}

export const CHECKED_AT_ONCE = 5000;
/** A deploy may be waiting for its turn meanwhile. */
export const DELETED_AT_ONCE = 50;

import { EMPTY_SCHEMA, type Schema } from '#schema';
import type { Store } from '#sql';
import { PACE, type Pace } from '../limits.ts';

export interface Progress {
  readonly message: string;
  readonly done?: number;
  readonly total?: number;
}

export type Ending = 'succeeded' | 'refused' | 'failed';

/** A tenant to deploy to. `database` must be one pinned connection, as the login that owns the tables. */
export interface Target extends Store {
  /** Give the same object for the same hash, and tenants will share their plans. */
  readonly schemaOf: (hash: string) => Promise<Schema>;
  /** Resolves once the runtimes serve the version. After a crash it is called again. */
  readonly publish: (version: number) => Promise<void>;
  /** `publish` only takes note, and runtimes are told afterwards. One that meets the tenant first is stopped by the fence. */
  readonly publishesLater?: boolean;
  readonly pace?: Partial<Pace>;
  /** Stops the work at the next statement, and leaves it for the next deploy to finish or undo. */
  readonly signal?: AbortSignal;
  /** Hears of each attempt to make a version. */
  readonly observe?: (ending: Ending, seconds: number) => void;
  readonly progress?: (progress: Progress) => Promise<void>;
}

export function paceOf({ pace }: Pick<Target, 'pace'>): Pace {
  return { ...PACE, ...pace };
}

export async function schemaAt({ schemaOf }: Target, hash: string | null): Promise<Schema> {
  return hash === null ? EMPTY_SCHEMA : schemaOf(hash);
}

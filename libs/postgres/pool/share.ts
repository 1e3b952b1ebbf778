import type { Connection } from './connection.ts';
import type { Target } from './target.ts';

/** The start of the share under which a tenant's sessions run. */
export const SESSION_SHARE = 'session:';

export interface Lease {
  readonly connection: Connection;
  readonly lane: Lane;
  /** The statement that it was taken for. A transaction has none. */
  readonly text: string | undefined;
  readonly since: number;
}

export interface Waiter {
  readonly text: string | undefined;
  readonly since: number;
  readonly resolve: (lease: Lease | Promise<Lease>) => void;
  readonly reject: (error: Error) => void;
}

/** Work of one share that is served in order. */
export interface Lane {
  readonly share: Share;
  readonly queue: Waiter[];
  /** Connections that it holds, or that are being opened for it. */
  active: number;
  /** The connections that it may hold while its share is throttled. */
  allowance: number;
}

/** One share's use of one target. It lasts while the share has work there, or a backend that knows it. */
export class Share {
  readonly target: Target;
  readonly id: string;
  /** Terrace's own work, and sessions, are never throttled and never wait for a particular backend. */
  readonly isTenant: boolean;
  /** The backends that have its tables and plans cached. */
  readonly homes: Connection[] = [];
  /** A nursery has taken it in, and is the first of those. */
  isSettled = false;
  /** Statements known to be slow have a lane apart, so that the tenant's other requests do not queue behind them. */
  readonly usual: Lane = { share: this, queue: [], active: 0, allowance: 0 };
  readonly slow: Lane = { share: this, queue: [], active: 0, allowance: 0 };
  slowTexts: Set<string> | undefined;
  throttledUntil = -Infinity;

  constructor(target: Target, id: string) {
    this.target = target;
    this.id = id;
    this.isTenant = id !== '' && !id.startsWith(SESSION_SHARE);
  }

  get active(): number {
    return this.usual.active + this.slow.active;
  }

  get queued(): number {
    return this.usual.queue.length + this.slow.queue.length;
  }

  laneFor(text: string | undefined): Lane {
    return text !== undefined && this.slowTexts?.has(text) ? this.slow : this.usual;
  }
}

export function waitingSince(lane: Lane | undefined): number {
  return lane?.queue[0]?.since ?? Infinity;
}

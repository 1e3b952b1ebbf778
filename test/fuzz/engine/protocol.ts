import type { Verdict } from './target.ts';

/** For one case. */
export interface Caps {
  /** CPU time, which a busy machine does not stretch. */
  readonly cpuMs: number;
  /** For a case that waits and does not compute. */
  readonly waitMs: number;
  /** Of the whole worker, buffers included. */
  readonly megabytes: number;
}

/** With no input, the worker only prepares the target. */
export interface Order {
  readonly target: string;
  readonly input?: Uint8Array;
}

export interface Fault {
  readonly kind: 'exception' | 'crash' | 'hang' | 'memory';
  readonly detail: string;
}

export type Outcome = Verdict | Fault;

export interface Answer {
  readonly outcome: Outcome;
  readonly ms: number;
}

/** Starts the line on standard error in which the watchdog says why it ends the worker. */
export const CAPPED = 'fuzz cap:';

import type { SourceMapPayload } from 'node:module';
import type { Limit } from '#problem';
import type { LogLine } from '../run.ts';

// What passes between a thread and the rest of the process. Each `json` from a thread is the word of tenant code.

/** The name of the tenant's module in stack traces. */
export const MODULE_NAME = 'functions.ts';

export type Task =
  | { readonly kind: 'compile'; readonly source: string }
  | { readonly kind: 'run'; readonly code: string; readonly input: string; readonly cpu: Limit };

export interface Reply {
  readonly kind: 'reply';
  readonly id: number;
  readonly ok: boolean;
  readonly json: string;
}

export interface Request {
  readonly kind: 'request';
  readonly id: number;
  readonly operation: string;
  readonly json: string;
}

export interface Logged extends Pick<LogLine, 'level' | 'message'> {
  readonly kind: 'log';
}

/** From 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Fault extends Position {
  readonly code: 'syntax' | 'import';
  readonly message: string;
}

export type Ending =
  | { readonly kind: 'compiled'; readonly code: string; readonly map: SourceMapPayload; readonly imports: Fault[] }
  | { readonly kind: 'refused'; readonly fault: Fault }
  | { readonly kind: 'returned' | 'threw'; readonly json: string }
  /** `json` describes what was thrown as the code was stopped, which tells where it was. */
  | { readonly kind: 'exceeded'; readonly limit: Limit; readonly json?: string }
  /** It waits for a promise that nothing can settle any more. */
  | { readonly kind: 'stuck' };

export type ToThread = Task | Reply | { readonly kind: 'cancel' };
export type FromThread = { readonly kind: 'ready' } | { readonly kind: 'cancelled' } | Request | Logged | Ending;

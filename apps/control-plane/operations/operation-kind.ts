import type { Actor, Progress, RegistrySession, Tenant } from '#registry';

export interface OperationKind<Input, Result> {
  readonly name: string;
  /** A tenant's exclusive operations, of whatever kind, run one at a time in the order of arrival. */
  readonly exclusive: boolean;
  /** The operation ends by removing its tenant, so an attempt that finds none has nothing left to do. */
  readonly removesTenant?: boolean;
  /** Never set: it carries the types. Both must survive JSON. */
  readonly types?: { readonly input: Input; readonly result: Result };
}

export function operationKind<Input, Result>(
  name: string,
  options: { exclusive: boolean; removesTenant?: boolean },
): OperationKind<Input, Result> {
  return { name, ...options };
}

/** What every attempt is given, whether it works on one tenant or on many. */
export interface WorkContext<Input> {
  readonly id: string;
  readonly input: Input;
  readonly actor: Actor;
  /** From 1. */
  readonly attempt: number;
  /** Aborts when the process is stopping, or when another worker has taken over. */
  readonly signal: AbortSignal;
  /** Shows callers how far the work is. Rejects when another worker has taken over. */
  readonly progress: (progress: Progress) => Promise<void>;
}

export interface OperationContext<Input> extends WorkContext<Input> {
  /** As it is when the attempt begins. */
  readonly tenant: Tenant;
}

/**
 * Runs again after a crash or an unexpected error, so it must pick up from whatever it finds. A `Problem` that is the
 * caller's to solve (a 4xx) ends the operation at once.
 */
export type OperationHandler<Context, Result> = (context: Context) => Promise<Result>;

/** Runs in the transaction that marks an operation as failed for good. `id` is its tenant's, or without one its own. */
export type FailureHandler = (session: RegistrySession, id: string) => Promise<void>;

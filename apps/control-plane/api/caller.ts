import { Problem } from '#problem';
import type { Actor } from '#registry';

interface Bounded {
  /** No access that the caller gives out may last beyond this. */
  readonly horizon: Date | null;
}

export interface SignedInAccount extends Bounded {
  readonly id: string;
  readonly email: string | null;
  readonly operator: boolean;
  /** Null for a personal token. */
  readonly sessionId: string | null;
  readonly readOnly: boolean;
}

export interface AccountCaller extends SignedInAccount {
  readonly kind: 'account';
}

/** `requestId` goes with the caller into the operations that they start. */
export type Caller = { readonly requestId?: string } & (
  | { readonly kind: 'anonymous' }
  /** The operator token itself has no `sessionHash`. */
  | { readonly kind: 'operator'; readonly sessionHash?: string }
  | ({ readonly kind: 'service'; readonly id: string; readonly tenantId: string } & Bounded)
  | AccountCaller
);

/** The operator token, or an operator's account. */
export function isOperator(caller: Caller): boolean {
  return caller.kind === 'operator' || (caller.kind === 'account' && caller.operator);
}

export function actorOf(caller: Caller): Actor {
  return { type: caller.kind, id: 'id' in caller ? caller.id : null };
}

export function horizonOf(caller: Caller): Date | null {
  return 'horizon' in caller ? caller.horizon : null;
}

/** For giving access that would outlast a credential that expires. */
export function requireUnbounded(caller: Caller, deed: string): void {
  const horizon = horizonOf(caller);
  if (horizon === null) return;
  const advice = 'Sign in, or use a personal token with the scope "credentials".';
  throw new Problem('forbidden', `Your credential ends at ${horizon.toISOString()}, so it cannot ${deed}. ${advice}`);
}

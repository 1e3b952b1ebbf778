import type { Actor } from '#registry';

export interface SignedInAccount {
  readonly id: string;
  readonly email: string | null;
  readonly operator: boolean;
  /** Null for a personal token. */
  readonly sessionId: string | null;
}

export interface AccountCaller extends SignedInAccount {
  readonly kind: 'account';
}

export type Caller =
  | { readonly kind: 'anonymous' }
  | { readonly kind: 'operator' }
  | { readonly kind: 'service'; readonly id: string; readonly tenantId: string }
  | AccountCaller;

/** The operator token, or an operator's account. */
export function isOperator(caller: Caller): boolean {
  return caller.kind === 'operator' || (caller.kind === 'account' && caller.operator);
}

export function actorOf(caller: Caller): Actor {
  return { type: caller.kind, id: 'id' in caller ? caller.id : null };
}

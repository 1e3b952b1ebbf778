import { Raw } from 'typeorm';
import { isOperator, type Caller } from './caller.ts';

/** A condition on a column of tenant ids: those that the caller has a role in. */
export function visibleTenantIds(caller: Caller): ReturnType<typeof Raw> {
  if (isOperator(caller)) return Raw(() => 'true');
  if (caller.kind === 'service') return Raw((id) => `${id} = :own`, { own: caller.tenantId });
  if (caller.kind !== 'account') return Raw(() => 'false');
  return Raw((id) => `${id} IN (SELECT tenant_id FROM terrace.memberships WHERE account_id = :account)`, {
    account: caller.id,
  });
}

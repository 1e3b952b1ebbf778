import type { ReactNode } from 'react';
import { NAMES_STALE_MS, path, useControl, useSession, type Account, type Operation } from '../api/index.ts';

const WORDS = new Map([
  ['operator', 'the operator'],
  ['service', 'a service key'],
  ['account', 'another account'],
]);

/** Outside a tenant, only an operator can look an account up. */
export function StartedBy({ actor: { type, id } }: Pick<Operation, 'actor'>): ReactNode {
  const { account, operator } = useSession();
  const isOwn = type === 'account' && id === account?.id;
  const enabled = operator && type === 'account' && !isOwn;
  const other = useControl<Account>(path`/accounts/${id ?? ''}`, undefined, { enabled, staleTime: NAMES_STALE_MS });
  return (isOwn ? account : other.data)?.email ?? WORDS.get(type) ?? 'Terrace';
}

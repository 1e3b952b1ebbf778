import type { UseQueryResult } from '@tanstack/react-query';
import { createContext, use } from 'react';
import { control, SESSION_KEY } from './control.ts';
import { useControl } from './queries.ts';
import { queryClient } from './query-client.ts';
import type { Account, Install } from './types.ts';

export interface Session {
  /** `operator` is the holder of the operator token, who has no account. */
  readonly kind: 'anonymous' | 'account' | 'operator';
  readonly operator: boolean;
  readonly account: Account | null;
}

export const SessionContext = createContext<Session | null>(null);

export function useSessionQuery(): UseQueryResult<Session> {
  return useControl<Session>('/session');
}

export function useInstall(): UseQueryResult<Install> {
  return useControl<Install>('/install', undefined, { staleTime: Infinity });
}

/** For pages behind the sign-in. */
export function useSession(): Session & { readonly label: string } {
  const session = use(SessionContext);
  if (!session) throw new Error('useSession needs a signed-in page.');
  return { ...session, label: session.account?.email ?? 'Operator' };
}

/** Nothing that one person loaded is left for the next. */
export function beginSession(session: Session): void {
  queryClient.removeQueries({ predicate: ({ queryKey }) => !['/session', '/install'].includes(String(queryKey[1])) });
  void queryClient.cancelQueries({ queryKey: SESSION_KEY });
  queryClient.setQueryData(SESSION_KEY, session);
}

/** Loads the page anew, which drops all that is in memory. */
export async function signOut(onward = '/login'): Promise<void> {
  await control.delete('/session');
  location.assign(onward);
}

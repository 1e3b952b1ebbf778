import { skipToken, useQuery } from '@tanstack/react-query';
import { control, path, queryClient, type Tenant } from '../api/index.ts';

export const FIRST_KEY_DAYS = 7;

/** A service key for trying the API. It is kept in memory only, since the server shows it once. */
export interface FirstKey {
  readonly key: string;
  /** What a template suggests asking for. */
  readonly request?: string;
  /** The tenant was made a moment ago. */
  readonly welcome?: boolean;
}

export async function createFirstKey({ id, slug }: Tenant, rest?: Omit<FirstKey, 'key'>): Promise<void> {
  const expiresAt = new Date(Date.now() + FIRST_KEY_DAYS * 86_400_000);
  const { key } = await control.post<FirstKey>(path`/tenants/${slug}/keys`, { name: 'First request', expiresAt });
  queryClient.setQueryData(['first-key', id], { key, ...rest });
}

export function useFirstKey({ id }: Tenant): FirstKey | undefined {
  return useQuery<FirstKey>({ queryKey: ['first-key', id], queryFn: skipToken }).data;
}

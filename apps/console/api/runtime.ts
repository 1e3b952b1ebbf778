import { ApiError } from './api-error.ts';
import { createClient, path, request, type Client, type Send } from './client.ts';
import { control } from './control.ts';
import { queryClient } from './query-client.ts';
import type { Tenant } from './types.ts';

const RENEW_EARLY_SECONDS = 60;

export interface RuntimeClient extends Client {
  readonly url: string;
  readonly token: () => Promise<string>;
}

interface DataToken {
  readonly token: string;
  readonly expiresIn: number;
}

/** A client of a tenant's own API. `asUser` is a user's id, null for an anonymous caller, or absent for the service. */
export function runtimeClient(
  { id, slug, url, role }: Pick<Tenant, 'id' | 'slug' | 'url' | 'role'>,
  asUser?: string | null,
): RuntimeClient {
  // In the query cache, callers share one request for a token, and signing out forgets it.
  const queryKey = ['data-token', id, role, { asUser }];

  async function token(): Promise<string> {
    const issued = await queryClient.fetchQuery({
      queryKey,
      queryFn: () => control.post<DataToken>(path`/tenants/${slug}/data-tokens`, { asUser }),
      staleTime: ({ state }) => Math.max(0, (state.data?.expiresIn ?? 0) - RENEW_EARLY_SECONDS) * 1000,
    });
    return issued.token;
  }

  const attempt: Send = async (method, to, options) =>
    request(method, url + to, {
      ...options,
      headers: { ...options?.headers, authorization: `Bearer ${await token()}` },
    });

  const client = createClient(async (method, to, options) => {
    try {
      return await attempt(method, to, options);
    } catch (error) {
      if (!(error instanceof ApiError) || !['invalid_token', 'token_expired'].includes(error.code)) throw error;
      await queryClient.invalidateQueries({ queryKey, exact: true });
      return attempt(method, to, options);
    }
  });
  return { ...client, url, token };
}

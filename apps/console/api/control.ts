import { ApiError } from './api-error.ts';
import { createClient, request, type Client } from './client.ts';
import { queryClient } from './query-client.ts';

export const SESSION_KEY = ['control', '/session', ''] as const;

export const control: Client = createClient(async (method, path, options) => {
  try {
    const headers = { ...options?.headers, 'x-terrace-csrf': '1' };
    return await request(method, `/v1${path}`, { ...options, headers });
  } catch (error) {
    // A 401 can also be about a form's password or token, so the server is asked whether the session has ended.
    if (error instanceof ApiError && error.status === 401 && !path.startsWith('/session'))
      void queryClient.invalidateQueries({ queryKey: SESSION_KEY }, { cancelRefetch: false });
    throw error;
  }
});

export function controlUnder(base: string): Client {
  return createClient((method, path, options) => control.fetch(method, base + path, options));
}

/** Lets the browser stream a download of the admin API to disk, however large it is. The session's cookie goes with it. */
export function saveFrom(path: string): void {
  Object.assign(document.createElement('a'), { href: `/v1${path}`, download: '' }).click();
}

import { QueryClient } from '@tanstack/react-query';
import { ApiError } from './api-error.ts';

function mayPass(error: Error): boolean {
  return error instanceof ApiError && (error.status === 0 || error.status === 502 || error.status === 504);
}

export const queryClient = new QueryClient({
  defaultOptions: {
    // A browser that believes itself offline can still reach a Terrace on the same machine.
    queries: { networkMode: 'always', staleTime: 5000, retry: (failures, error) => failures < 2 && mayPass(error) },
    mutations: { networkMode: 'always' },
  },
});

/** Fetches again what the open page shows of the control plane, and marks the rest as stale. */
export function refreshControl(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: ['control'] });
}

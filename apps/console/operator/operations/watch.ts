import { useEffect } from 'react';
import { refreshControl } from '../../api/index.ts';

export const BUSY_MS = 700;
export const IDLE_MS = 10_000;

export function watchWhileRunning(items: readonly { readonly finishedAt: string | null }[] | undefined): number {
  return items?.some(({ finishedAt }) => !finishedAt) ? BUSY_MS : IDLE_MS;
}

/** When long work ends, whatever else the page shows may have changed with it. */
export function useRefreshWhenOver(isRunning: boolean): void {
  useEffect(() => (isRunning ? () => void refreshControl() : undefined), [isRunning]);
}

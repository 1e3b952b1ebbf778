import type { UseQueryResult } from '@tanstack/react-query';
import type { Outline } from '#codegen';
import { useControl, useTenant } from '../api/index.ts';
import type { Release } from './draft/release.ts';

export interface LiveSchema extends Release {
  readonly outline: Outline;
}

/** How soon an open editor hears of somebody else's deploy. Coming back to the window asks at once. */
export const WATCH_MS = 15_000;

export function useLiveSchema(refetchInterval?: number): UseQueryResult<LiveSchema> {
  return useControl<LiveSchema>(`${useTenant().base}/schema`, undefined, { refetchInterval });
}

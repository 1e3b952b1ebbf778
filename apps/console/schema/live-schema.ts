import type { UseQueryResult } from '@tanstack/react-query';
import { useEffect } from 'react';
import type { Outline } from '#codegen';
import { useControl, useTenant, type Tenant } from '../api/index.ts';
import type { Release } from './draft/release.ts';

export interface LiveSchema extends Release {
  readonly outline: Outline;
}

/** How soon an open editor hears of somebody else's deploy. Coming back to the window asks at once. */
export const WATCH_MS = 15_000;

export function useSchema(): UseQueryResult<LiveSchema> {
  return useControl<LiveSchema>(`${useTenant().base}/schema`);
}

/** Follows other people's deploys. A schema can be megabytes, so it is the tenant's version that is watched. */
export function useLiveSchema(refetchInterval?: number): UseQueryResult<LiveSchema> {
  const { base } = useTenant();
  const query = useSchema();
  const { data: tenant, dataUpdatedAt } = useControl<Tenant>(base, undefined, { refetchInterval });
  const { data, refetch } = query;
  const isBehind = data !== undefined && tenant !== undefined && data.version < tenant.version;
  useEffect(() => {
    if (isBehind) void refetch({ cancelRefetch: false });
  }, [isBehind, dataUpdatedAt, refetch]);
  return query;
}

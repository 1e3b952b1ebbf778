import type { UseQueryResult } from '@tanstack/react-query';
import { useControl, useTenant } from '../api/index.ts';

/** All but `auth`, which has a page of its own. */
export interface Settings {
  readonly cors: { readonly origins: readonly string[] };
  readonly network: { readonly allowedAddresses: readonly string[] };
  readonly maintenance: {
    readonly enabled: boolean;
    readonly message: string | null;
    readonly retryAfterSeconds: number | null;
    readonly allowServiceKeys: boolean;
  };
  readonly mcp: { readonly enabled: boolean; readonly readOnly: boolean };
  readonly audit: { readonly retentionDays: number | null };
  readonly artifacts: { readonly retentionDays: number | null };
}

export function useSettings(): UseQueryResult<Settings> {
  return useControl<Settings>(`${useTenant().base}/settings`);
}

import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { createContext, use } from 'react';
import type { OutlineShape } from '#codegen';
import type { RuntimeClient } from '../api/index.ts';
import type { Catalog } from './models/catalog.ts';
import type { Caller } from './paths.ts';

/** The tenant's data, as the chosen caller has it. */
export interface DataAccess {
  readonly catalog: Catalog;
  /** Of the deployed schema. */
  readonly version: number;
  readonly shapes: readonly OutlineShape[];
  readonly client: RuntimeClient;
  readonly caller: Caller;
  /** False for a viewer, and for anyone who views as another. */
  readonly canWrite: boolean;
  /** What every query's key starts with, so that no caller is shown what another fetched. */
  readonly key: readonly unknown[];
  /** The console's URL for one of `paths.ts`, still as the chosen caller. */
  readonly href: (path: string) => string;
}

export const DataContext = createContext<DataAccess | undefined>(undefined);

export function useData(): DataAccess {
  const access = use(DataContext);
  if (!access) throw new Error('useData needs one of the data pages.');
  return access;
}

interface ReadOptions {
  readonly enabled?: boolean;
  /** Shows the last answer while the next one is on its way. */
  readonly keepPrevious?: boolean;
}

/** A GET of the tenant's API. It is fetched again after every write that these pages make. */
export function useRead<Answer>(path: string, { enabled, keepPrevious }: ReadOptions = {}): UseQueryResult<Answer> {
  const { client, key } = useData();
  return useQuery({
    queryKey: [...key, 'read', path],
    queryFn: ({ signal }) => client.get<Answer>(path, { signal }),
    enabled,
    refetchOnWindowFocus: false,
    placeholderData: (previous) => (keepPrevious ? previous : undefined),
  });
}

import {
  keepPreviousData,
  useInfiniteQuery,
  useQuery,
  type InfiniteData,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useMemo } from 'react';
import { queryString, type Query } from './client.ts';
import { control } from './control.ts';
import type { Page } from './types.ts';

const PAGE_SIZE = 50;

/** The largest page, which holds all of a tenant's roles, members or jobs, and all tiers or clusters. */
export const WHOLE_LIST = { limit: 1000 };

/** How long the name that was looked up for an id is good. */
export const NAMES_STALE_MS = 60_000;

export interface QueryOptions<T> {
  readonly enabled?: boolean;
  /** A function is given the latest answer. */
  readonly refetchInterval?: number | false | ((data: T | undefined) => number | false);
  readonly staleTime?: number;
  /** Shows the last answer while the one for another path or query loads. */
  readonly keepPrevious?: boolean;
}

export interface PagedList<T> {
  readonly items: readonly T[];
  /** With `count: true` in the query. */
  readonly total: number | undefined;
  readonly isPending: boolean;
  readonly error: Error | null;
  readonly hasMore: boolean;
  readonly loadingMore: boolean;
  readonly loadMore: () => void;
  readonly refetch: () => void;
}

export function useControl<T>(path: string, query?: Query, options: QueryOptions<T> = {}): UseQueryResult<T> {
  const { keepPrevious, refetchInterval, ...rest } = options;
  return useQuery<T>({
    queryKey: ['control', path, queryString(query)],
    queryFn: ({ signal }) => control.get<T>(path, { query, signal }),
    placeholderData: keepPrevious ? keepPreviousData : undefined,
    refetchInterval: typeof refetchInterval === 'function' ? (q) => refetchInterval(q.state.data) : refetchInterval,
    ...rest,
  });
}

export function useControlList<T>(
  path: string,
  query?: Query,
  options: Omit<QueryOptions<readonly T[]>, 'keepPrevious'> = {},
): PagedList<T> {
  const { refetchInterval, ...rest } = options;
  const search = queryString(query);
  const result = useInfiniteQuery<Page<T>, Error, InfiniteData<Page<T>>, string[], string | null>({
    queryKey: ['control', path, search, 'pages'],
    queryFn: ({ pageParam, signal }) => {
      const params = new URLSearchParams(search);
      if (!params.has('limit')) params.set('limit', String(PAGE_SIZE));
      if (pageParam !== null) params.set('cursor', pageParam);
      return control.get(path, { query: params, signal });
    },
    initialPageParam: null,
    getNextPageParam: (page) => page.nextCursor,
    // Rows stay while a filter changes, and never stand in for another list's.
    placeholderData: (previous, from) => (from?.queryKey[1] === path ? previous : undefined),
    refetchInterval:
      typeof refetchInterval === 'function'
        ? ({ state }) => refetchInterval(state.data?.pages.flatMap((page) => page.items))
        : refetchInterval,
    ...rest,
  });
  const pages = result.data?.pages;
  return {
    items: useMemo(() => pages?.flatMap((page) => page.items) ?? [], [pages]),
    total: pages?.[0]?.total,
    isPending: result.isPending,
    error: result.error,
    hasMore: result.hasNextPage,
    loadingMore: result.isFetchingNextPage,
    loadMore: () => void result.fetchNextPage(),
    refetch: () => void result.refetch(),
  };
}

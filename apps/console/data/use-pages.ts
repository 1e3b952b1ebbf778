import { useInfiniteQuery, useQueryClient, type InfiniteData } from '@tanstack/react-query';
import { useCallback, useMemo } from 'react';
import type { OutlineModel } from '#codegen';
import type { Page } from '../api/index.ts';
import { useData } from './data-access.ts';
import { idOf } from './models/record-id.ts';
import type { Values } from './values/value-text.ts';
import { withQuery, type Parameter } from './view/parameters.ts';

export interface Pages<Item> {
  readonly items: readonly Item[];
  readonly isPending: boolean;
  /** The items are still those of the parameters before. */
  readonly isStale: boolean;
  readonly isFetching: boolean;
  readonly error: Error | null;
  readonly hasMore: boolean;
  readonly loadMore: () => void;
  readonly retry: () => void;
}

/** Each page needs the cursor of the one before, so a refresh of a long list would take a while. */
const REFRESHED_PAGES = 5;

/** A list of the tenant's API, by cursor. `grid` names the model whose rows `useWritten` keeps in step. */
export function usePages<Item>(path: string, parameters: readonly Parameter[], grid?: string): Pages<Item> {
  const { client, key, version } = useData();
  const query = useInfiniteQuery({
    queryKey: [...key, ...(grid ? ['grid', grid] : ['pages']), version, withQuery(path, parameters)],
    queryFn: ({ pageParam, signal }) =>
      client.get<Page<Item>>(withQuery(path, pageParam ? [...parameters, ['cursor', pageParam]] : parameters), {
        signal,
      }),
    initialPageParam: '',
    getNextPageParam: ({ nextCursor }) => nextCursor,
    placeholderData: (previous) => previous,
    structuralSharing: false,
    refetchOnWindowFocus: false,
    refetchOnReconnect: false,
    gcTime: 0,
  });
  const { data, fetchNextPage, refetch, isFetchNextPageError } = query;
  const loadMore = useCallback(() => void fetchNextPage({ cancelRefetch: false }), [fetchNextPage]);
  return {
    items: useMemo(() => data?.pages.flatMap(({ items }) => items) ?? [], [data]),
    isPending: query.isPending,
    isStale: query.isPlaceholderData,
    isFetching: query.isFetching,
    error: query.error,
    hasMore: query.hasNextPage,
    loadMore,
    retry: isFetchNextPageError ? loadMore : () => void refetch(),
  };
}

export interface Written {
  /** After a write that may have changed anything. */
  readonly anything: () => Promise<void>;
  /** After a change to one record, which then keeps its place in the grid however far down that is. */
  readonly record: (model: OutlineModel, id: string, record: Values) => void;
}

export function useWritten(): Written {
  const { key } = useData();
  const queries = useQueryClient();
  type Rows = InfiniteData<Page<Values>> | undefined;
  const refresh = async (...kinds: string[]): Promise<void> => {
    await Promise.all(kinds.map((kind) => queries.invalidateQueries({ queryKey: [...key, kind] })));
  };
  return {
    async anything() {
      queries.setQueriesData<Rows>(
        { queryKey: [...key, 'grid'] },
        (rows) =>
          rows && {
            pages: rows.pages.slice(0, REFRESHED_PAGES),
            pageParams: rows.pageParams.slice(0, REFRESHED_PAGES),
          },
      );
      // A count can take seconds, and nothing waits for it.
      void refresh('read', 'pages');
      await refresh('grid');
    },
    record(model, id, record) {
      const replaced = (page: Page<Values>): Page<Values> => ({
        ...page,
        items: page.items.map((item) => (idOf(model, item) === id ? record : item)),
      });
      queries.setQueriesData<Rows>(
        { queryKey: [...key, 'grid', model.name] },
        (rows) => rows && { ...rows, pages: rows.pages.map(replaced) },
      );
      void refresh('read', 'pages');
    },
  };
}

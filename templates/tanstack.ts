import { byModel } from './by-model.ts';
import type { Client } from './client.ts';
import type { Include, NoIncludes, Selection } from './collection.ts';
import { queryOf, segmentOf } from './query-string.ts';
import type { FieldName, Id, Listing, ModelName, Page, Selected } from './records.ts';

export interface QueryOptions<Data> {
  queryKey: readonly string[];
  queryFn: (context: { signal: AbortSignal }) => Promise<Data>;
}

export interface InfiniteQueryOptions<Item> {
  queryKey: readonly string[];
  queryFn: (context: { signal: AbortSignal; pageParam: string | null }) => Promise<Page<Item>>;
  initialPageParam: string | null;
  getNextPageParam: (last: Page<Item>) => string | null;
}

interface QueryForms<Item> {
  one: QueryOptions<Item>;
  page: QueryOptions<Page<Item>>;
  infinite: InfiniteQueryOptions<Item>;
}

type Querying<Model extends ModelName, Leading extends unknown[], Options, Form extends keyof QueryForms<unknown>> = <
  Field extends FieldName<Model> = FieldName<Model>,
  const Includes extends Include<Model> = NoIncludes,
>(
  ...args: [...Leading, options?: Options & Selection<Model, Field, Includes>]
) => QueryForms<Selected<Model, NoInfer<Field>, NoInfer<Includes>>>[Form];

export interface ModelQueries<Model extends ModelName> {
  /** Every key of the model starts with it: `queryClient.invalidateQueries({ queryKey })`. */
  queryKey: readonly string[];
  get: Querying<Model, [id: Id<Model>], { trash?: boolean }, 'one'>;
  list: Querying<Model, [], Listing<Model>, 'page'>;
  infinite: Querying<Model, [], Omit<Listing<Model>, 'cursor' | 'offset'>, 'infinite'>;
}

export type Queries = { readonly [Model in ModelName as Uncapitalize<Model>]: ModelQueries<Model> };

interface Reads {
  get(id: unknown, options: object): Promise<unknown>;
  list(options: object): Promise<Page<unknown>>;
}

/**
 * Options for TanStack Query's `useQuery` and `useInfiniteQuery`, in any framework. Keys start with `scope`: give each
 * tenant and user their own, or clear the cache when they change.
 */
export function createQueries(client: Client, scope = 'terrace'): Queries {
  const collections = new Map(Object.entries(client.db as object) as [string, Reads][]);
  return byModel((_route, name) => {
    const reads = collections.get(name) as Reads;
    const queryKey = [scope, name];
    return {
      queryKey,
      get: (id: unknown, options?: object): QueryOptions<unknown> => ({
        queryKey: [...queryKey, 'get', segmentOf(id), queryOf(options)],
        queryFn: ({ signal }) => reads.get(id, { ...options, signal }),
      }),
      list: (options?: object): QueryOptions<unknown> => ({
        queryKey: [...queryKey, 'list', queryOf(options)],
        queryFn: ({ signal }) => reads.list({ ...options, signal }),
      }),
      infinite: (options?: object): InfiniteQueryOptions<unknown> => ({
        queryKey: [...queryKey, 'infinite', queryOf(options)],
        queryFn: ({ signal, pageParam }) => reads.list({ ...options, signal, cursor: pageParam }),
        initialPageParam: null,
        getNextPageParam: ({ nextCursor }) => nextCursor,
      }),
    };
  }) as Queries;
}

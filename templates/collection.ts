import { queryOf, segmentOf } from './query-string.ts';
import type {
  Aggregation,
  Create,
  FieldName,
  Group,
  Id,
  IsToMany,
  Listing,
  Matching,
  ModelName,
  Page,
  Patch,
  RelationName,
  Selected,
  Sort,
  Target,
  Where,
} from './records.ts';
import type { CallOptions, Transport } from './transport.ts';

/** The relations to load, each `true` or with options of its own. */
export type Include<Model extends ModelName> = {
  [Name in RelationName<Model>]?:
    | true
    | ({ fields?: readonly FieldName<Target<Model, Name>>[]; include?: Include<Target<Model, Name>> } & (IsToMany<
        Model,
        Name
      > extends true
        ? { where?: string; sort?: readonly Sort<Target<Model, Name>>[]; limit?: number }
        : unknown));
};

/** An inferred type escapes the check for unknown members, which this brings back. */
type Exactly<Given, Allowed> = Given extends boolean | string | number | readonly unknown[]
  ? Given
  : {
      [Name in keyof Given]: Name extends keyof Allowed
        ? Exactly<Given[Name], Exclude<Allowed[Name], true | undefined>>
        : never;
    };

export interface Selection<Model extends ModelName, Field, Includes> {
  fields?: readonly Field[];
  include?: Includes & NoInfer<Exactly<Includes, Include<Model>>>;
}

export type NoIncludes = Record<never, never>;

interface Answers<Item> {
  one: Promise<Item>;
  many: Promise<Item[]>;
  page: Promise<Page<Item>>;
  pages: AsyncGenerator<Page<Item>>;
  each: AsyncGenerator<Item>;
}

/** A method whose result follows the `fields` and `include` of its last argument. */
type Selecting<Model extends ModelName, Leading extends unknown[], Options, Form extends keyof Answers<unknown>> = <
  Field extends FieldName<Model> = FieldName<Model>,
  const Includes extends Include<Model> = NoIncludes,
>(
  ...args: [...Leading, options?: Options & CallOptions & Selection<Model, Field, Includes>]
) => Answers<Selected<Model, NoInfer<Field>, NoInfer<Includes>>>[Form];

type Upserting<Model extends ModelName> = { onConflict?: FieldName<Model> | readonly FieldName<Model>[] };
type Linking<Model extends ModelName> = <Name extends RelationName<Model>>(
  id: Id<Model>,
  relation: Name,
  relatedId: Id<Target<Model, Name>>,
  options?: CallOptions,
) => Promise<void>;

export interface Collection<Model extends ModelName> {
  get: Selecting<Model, [id: Id<Model>], { trash?: boolean }, 'one'>;
  list: Selecting<Model, [], Listing<Model>, 'page'>;
  /** Every page, each fetched when it is asked for. */
  pages: Selecting<Model, [], Listing<Model>, 'pages'>;
  /** Every record of every page. */
  iterate: Selecting<Model, [], Listing<Model>, 'each'>;
  count(options?: Matching<Model> & CallOptions): Promise<number>;
  aggregate(options: Aggregation<Model> & CallOptions): Promise<Page<Group<Model>>>;
  /** With `onConflict` it upserts. */
  create: Selecting<Model, [data: Create<Model>], Upserting<Model>, 'one'>;
  /** All or none. */
  createMany: Selecting<Model, [data: readonly Create<Model>[]], Upserting<Model>, 'many'>;
  update: Selecting<Model, [id: Id<Model>, data: Patch<Model>], unknown, 'one'>;
  updateMany(options: { where: Where<Model> } & CallOptions, data: Patch<Model>): Promise<number>;
  delete(id: Id<Model>, options?: { purge?: boolean } & CallOptions): Promise<void>;
  deleteMany(options: { where: Where<Model>; purge?: boolean } & CallOptions): Promise<number>;
  restore: Selecting<Model, [id: Id<Model>], unknown, 'one'>;
  link: Linking<Model>;
  unlink: Linking<Model>;
}

/** The types are the interface's business: every model has these same methods. */
export function collectionAt(transport: Transport, route: string): { [Method in keyof Collection<never>]: unknown } {
  const all = `/api/${encodeURIComponent(route)}`;
  const one = (id: unknown): string => `${all}/${segmentOf(id)}`;
  const call = async <Result>(
    method: string,
    path: string,
    options: CallOptions = {},
    json?: unknown,
  ): Promise<Result> => {
    const { signal: _signal, idempotencyKey: _key, ifMatch: _version, ...query } = options;
    return transport.json<Result>(method, path + queryOf(query), { ...options, json });
  };
  const counted = async (pending: Promise<{ count: number }>): Promise<number> => (await pending).count;
  const linking = (method: string) => async (id: unknown, relation: string, other: unknown, options?: CallOptions) =>
    call(method, `${one(id)}/${encodeURIComponent(relation)}/${segmentOf(other)}`, options);

  async function* pages(options: CallOptions & Listing<never> = {}): AsyncGenerator<Page<unknown>> {
    for (let asked = options; ;) {
      const page = await call<Page<unknown>>('GET', all, asked);
      yield page;
      if (page.nextCursor === null) return;
      asked = { ...options, cursor: page.nextCursor, offset: 0, count: false };
    }
  }

  return {
    get: async (id: unknown, options?: CallOptions) => call('GET', one(id), options),
    list: (options?: CallOptions) => call('GET', all, options),
    pages,
    async *iterate(options?: CallOptions) {
      for await (const { items } of pages(options)) yield* items;
    },
    async count(options?: CallOptions) {
      const onlyTotal = { ...options, count: true, limit: 0 };
      return (await call<Page<unknown>>('GET', all, onlyTotal)).total;
    },
    aggregate: (options: CallOptions) => call('GET', `/aggregate/${encodeURIComponent(route)}`, options),
    create: (data: unknown, options?: CallOptions) => call('POST', all, options, data),
    createMany: async (data: unknown, options?: CallOptions) =>
      (await call<Page<unknown>>('POST', all, options, data)).items,
    update: async (id: unknown, data: unknown, options?: CallOptions) => call('PATCH', one(id), options, data),
    updateMany: (options: CallOptions, data: unknown) => counted(call('PATCH', all, options, data)),
    delete: async (id: unknown, options?: CallOptions) => call('DELETE', one(id), options),
    deleteMany: (options: CallOptions) => counted(call('DELETE', all, options)),
    restore: async (id: unknown, options?: CallOptions) =>
      call('POST', `/restore/${encodeURIComponent(route)}/${segmentOf(id)}`, options),
    link: linking('PUT'),
    unlink: linking('DELETE'),
  };
}

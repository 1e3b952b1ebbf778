import type {
  Aggregation,
  Create,
  FieldName,
  Group,
  Id,
  Listing,
  Matching,
  ModelName,
  Page,
  Patch,
  RelationName,
  Selected,
  Target,
  Where,
} from './records.ts';
import type { Claims, Jobs, Procedures } from './schema.ts';
import type { Json } from './values.ts';

type IncludePath<Model extends ModelName> = RelationName<Model> | `${RelationName<Model>}.${string}`;
type FirstStep<Path> = Path extends `${infer Step}.${string}` ? Step : Path;
type StepsAfter<Path, Step extends string> = Path extends `${Step}.${infer Rest}` ? Rest : never;
type Includes<Path> = { [Step in FirstStep<Path> & string]: { include: Includes<StepsAfter<Path, Step>> } };

interface Showing<Field, Path> {
  fields?: readonly Field[];
  include?: Path | readonly Path[];
}

/** A method whose result follows the `fields` and `include` of its last argument. */
type Showable<Model extends ModelName, Leading extends unknown[], Options, Form extends keyof Forms<unknown>> = <
  Field extends FieldName<Model> = FieldName<Model>,
  Path extends IncludePath<Model> = never,
>(
  ...args: [...Leading, options?: Options & Showing<Field, Path>]
) => Promise<Forms<Selected<Model, NoInfer<Field>, Includes<NoInfer<Path>>>>[Form]>;

interface Forms<Item> {
  one: Item;
  maybe: Item | null;
  many: Item[];
  page: Page<Item>;
}

type Creating<Model extends ModelName, Options> = Showable<Model, [data: readonly Create<Model>[]], Options, 'many'> &
  Showable<Model, [data: Create<Model>], Options, 'one'>;

export interface Table<Model extends ModelName> {
  get: Showable<Model, [id: Id<Model>], { trash?: boolean }, 'maybe'>;
  first: Showable<Model, [], Listing<Model>, 'maybe'>;
  list: Showable<Model, [], Listing<Model>, 'page'>;
  count(options?: Matching<Model>): Promise<number>;
  aggregate(options: Aggregation<Model>): Promise<Page<Group<Model>>>;
  create: Creating<Model, unknown>;
  upsert: Creating<Model, { onConflict?: FieldName<Model> | readonly FieldName<Model>[] }>;
  update: Showable<Model, [id: Id<Model>, data: Patch<Model>], unknown, 'one'>;
  updateMany(options: { where: Where<Model> }, data: Patch<Model>): Promise<number>;
  delete(id: Id<Model>, options?: { purge?: boolean }): Promise<void>;
  deleteMany(options: { where: Where<Model>; purge?: boolean }): Promise<number>;
  restore: Showable<Model, [id: Id<Model>], unknown, 'one'>;
  link<Name extends RelationName<Model>>(id: Id<Model>, relation: Name, other: Id<Target<Model, Name>>): Promise<void>;
  unlink<Name extends RelationName<Model>>(
    id: Id<Model>,
    relation: Name,
    other: Id<Target<Model, Name>>,
  ): Promise<void>;
}

export type Database = { readonly [Model in ModelName as Uncapitalize<Model>]: Table<Model> };

/** Milliseconds, or text such as "30s", "10m", "2h" and "7d". */
export type Duration = number | string;

export interface Context {
  /** Null for an anonymous caller. */
  readonly auth: { kind: 'user' | 'service'; id: string; email: string | null; roles: string[]; claims: Claims } | null;
  readonly requestId: string;
  readonly db: Database;
  /** Bypasses policies. */
  readonly serviceDb: Database;
  fail(
    status: 400 | 401 | 403 | 404 | 409 | 412 | 422 | 429,
    message: string,
    options?: { reason?: string; field?: string; retryAfterSeconds?: number },
  ): never;
  enqueue<Name extends keyof Jobs>(
    job: Name,
    ...rest: object extends Jobs[Name]['args']
      ? [args?: Jobs[Name]['args'], options?: { delay?: Duration; key?: string }]
      : [args: Jobs[Name]['args'], options?: { delay?: Duration; key?: string }]
  ): Promise<string>;
  fetch(
    url: string,
    options?: { method?: string; headers?: { [name: string]: string }; body?: string | object; redirect?: string },
  ): Promise<{
    ok: boolean;
    status: number;
    headers: { get(name: string): string | null };
    text(): Promise<string>;
    json(): Promise<Json>;
  }>;
  readonly mail: { send(mail: { to: string; subject: string; text: string }): Promise<void> };
  readonly secrets: { get(name: string): Promise<string | null> };
  readonly cache: {
    get(key: string): Promise<Json>;
    set(key: string, value: Json, options?: { ttl?: Duration }): Promise<void>;
    increment(key: string, options?: { by?: number; ttl?: Duration }): Promise<number>;
    /** Whether there was such an entry. */
    delete(key: string): Promise<boolean>;
  };
  readonly log: { [Level in 'debug' | 'info' | 'warn' | 'error']: (...values: unknown[]) => void };
  hash(
    algorithm: 'sha1' | 'sha256' | 'sha512',
    text: string,
    options?: { key?: string; encoding?: 'hex' | 'base64' | 'base64url' },
  ): string;
}

export interface JobContext<Name extends keyof Jobs> extends Context {
  readonly job: { id: string; attempt: number };
  /** Null unless an event started the run. */
  readonly event: Jobs[Name]['event'] | null;
}

type Received<Declared> = Declared extends { received: infer Args } ? Args : never;
type Returned<Declared> = Declared extends { returned: infer Result } ? Result : never;

/** As in `export const placeOrder: Procedure<'placeOrder'> = async (ctx, args) => ...`. */
export type Procedure<Name extends keyof Procedures> = (
  ctx: Context,
  args: Received<Procedures[Name]>,
) => Returned<Procedures[Name]> | Promise<Returned<Procedures[Name]>>;

export type Job<Name extends keyof Jobs> = (ctx: JobContext<Name>, args: Received<Jobs[Name]>) => unknown;

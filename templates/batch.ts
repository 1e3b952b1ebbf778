import { byModel } from './by-model.ts';
import { queryOf, segmentOf } from './query-string.ts';
import type { Create, FieldName, Id, ModelName, Patch, RelationName, Row, Target } from './records.ts';
import type { CallOptions, Transport } from './transport.ts';

/** A write that has been added to a batch. */
export interface Step<Result> {
  /** Stands for a field of its result, in the id or the data of a later step. It is no value to compute with. */
  result<Field extends keyof Result & string>(field: Field): Result[Field];
}

type StepLinking<Model extends ModelName> = <Name extends RelationName<Model>>(
  id: Id<Model>,
  relation: Name,
  relatedId: Id<Target<Model, Name>>,
) => Step<null>;

export interface Steps<Model extends ModelName> {
  create(
    data: Create<Model>,
    options?: { onConflict?: FieldName<Model> | readonly FieldName<Model>[] },
  ): Step<Row<Model>>;
  update(id: Id<Model>, data: Patch<Model>, options?: Pick<CallOptions, 'ifMatch'>): Step<Row<Model>>;
  delete(id: Id<Model>, options?: Pick<CallOptions, 'ifMatch'> & { purge?: boolean }): Step<null>;
  link: StepLinking<Model>;
  unlink: StepLinking<Model>;
}

/** Every step that `build` takes is written in one transaction. It gives the results of those that it returns. */
export type Batch = <const Wanted extends readonly Step<unknown>[]>(
  build: (steps: { [Model in ModelName as Uncapitalize<Model>]: Steps<Model> }) => Wanted,
  options?: Omit<CallOptions, 'ifMatch'>,
) => Promise<{ -readonly [Place in keyof Wanted]: Wanted[Place] extends Step<infer Result> ? Result : never }>;

class Reference {
  readonly $result: string;

  constructor(path: string) {
    this.$result = path;
  }
}

export function batchOver(transport: Transport): Batch {
  async function batch(build: (steps: unknown) => readonly unknown[], options?: CallOptions): Promise<unknown[]> {
    const operations: object[] = [];
    const steps: unknown[] = [];
    function add(method: string, path: string, { ifMatch, ...query }: CallOptions = {}, body?: unknown): unknown {
      const version = typeof ifMatch === 'number' ? `"${ifMatch}"` : ifMatch;
      const place = operations.push({ method, path: path + queryOf(query), body, ifMatch: version }) - 1;
      return (steps[place] = { result: (field: string) => new Reference(`${place}.${field}`) });
    }

    const wanted = build(
      byModel((route) => {
        const all = `/api/${encodeURIComponent(route)}`;
        const one = (id: unknown): string => `${all}/${stepSegment(id)}`;
        const linking = (method: string) => (id: unknown, relation: string, other: unknown) =>
          add(method, `${one(id)}/${encodeURIComponent(relation)}/${stepSegment(other)}`);
        return {
          create: (data: unknown, given?: CallOptions) => add('POST', all, given, data),
          update: (id: unknown, data: unknown, given?: CallOptions) => add('PATCH', one(id), given, data),
          delete: (id: unknown, given?: CallOptions) => add('DELETE', one(id), given),
          link: linking('PUT'),
          unlink: linking('DELETE'),
        };
      }),
    );
    if (operations.length === 0) return [];
    const { results } = await transport.json<{ results: { body: unknown }[] }>('POST', '/batch', {
      ...options,
      json: { operations },
    });
    return wanted.map((step) => results[steps.indexOf(step)]?.body);
  }
  return batch as Batch;
}

function stepSegment(id: unknown): string {
  const parts: readonly unknown[] = Array.isArray(id) ? id : [id];
  return parts.map((part) => (part instanceof Reference ? `{${part.$result}}` : segmentOf(part))).join(',');
}

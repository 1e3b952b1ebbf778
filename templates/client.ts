import { authOver, type Auth } from './auth.ts';
import { batchOver, type Batch } from './batch.ts';
import { byModel } from './by-model.ts';
import { collectionAt, type Collection } from './collection.ts';
import { filesOver, type Files } from './files.ts';
import { liveOver, type Live } from './live.ts';
import type { ModelName } from './records.ts';
import { PROCEDURES, type Procedures } from './schema.ts';
import { Transport, type CallOptions, type ClientOptions } from './transport.ts';

export type Rpc = {
  readonly [Name in keyof Procedures]: (
    ...call: object extends Procedures[Name]['args']
      ? [args?: Procedures[Name]['args'], options?: CallOptions]
      : [args: Procedures[Name]['args'], options?: CallOptions]
  ) => Promise<Procedures[Name]['result']>;
};

export interface Client {
  readonly db: { readonly [Model in ModelName as Uncapitalize<Model>]: Collection<Model> };
  readonly rpc: Rpc;
  readonly auth: Auth;
  readonly files: Files;
  readonly batch: Batch;
  readonly events: Live;
  /** Any other route of the tenant, with the client's token. */
  request<Result = unknown>(method: string, path: string, body?: unknown, options?: CallOptions): Promise<Result>;
}

export function createClient(options: ClientOptions): Client {
  const transport = new Transport(options);
  const request: Client['request'] = (method, path, json, given) => transport.json(method, path, { ...given, json });
  const procedures = PROCEDURES.map((name: string) => {
    const call = async (args = {}, given?: CallOptions): Promise<unknown> =>
      (await request<{ result: unknown }>('POST', `/rpc/${encodeURIComponent(name)}`, args, given)).result;
    return [name, call] as const;
  });
  return {
    db: byModel((route) => collectionAt(transport, route)) as Client['db'],
    rpc: Object.fromEntries<unknown>(procedures) as Rpc,
    auth: authOver(transport),
    files: filesOver(transport),
    batch: batchOver(transport),
    events: liveOver(transport),
    request,
  };
}

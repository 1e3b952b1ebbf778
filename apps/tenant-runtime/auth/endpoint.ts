import type { z } from 'zod';
import type { Caller, Realm, SessionCall, Visit } from '#identity';
import type { Method } from '../routing/route.ts';

export interface AuthCall<Input> {
  readonly realm: Realm;
  readonly visit: Visit;
  readonly input: Input;
  readonly params: Readonly<Record<string, string>>;
  readonly query: URLSearchParams;
  readonly hasToken: boolean;
  /** These check the bearer token against the database, never a cache, and throw unless it is a user's. */
  readonly caller: () => Promise<Caller>;
  readonly session: () => Promise<SessionCall>;
}

/** A route under `/auth`, as both the router and the OpenAPI document see it. */
export interface AuthEndpoint<Input = unknown> {
  readonly id: string;
  readonly method: Method;
  readonly path: string;
  readonly summary: string;
  /** Whether it takes a bearer token. */
  readonly token?: 'required' | 'optional';
  /** The query of a GET, and otherwise the body. */
  readonly input?: z.ZodType<Input>;
  /** With 302, `run` gives the location. */
  readonly status: 200 | 201 | 202 | 204 | 302;
  readonly output?: z.ZodType;
  /** It answers 202 instead when `run` gives nothing, because the outcome went by mail. */
  readonly mayAccept?: true;
  run(call: AuthCall<Input>): unknown;
}

export function endpoint<Input>(definition: AuthEndpoint<Input>): AuthEndpoint {
  return definition;
}

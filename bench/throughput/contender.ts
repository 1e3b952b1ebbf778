import { SignJWT } from 'jose';
import type { TestTenant } from '../../test/support/index.ts';
import type { HttpRequest } from '../harness/http-connection.ts';
import type { Installation } from '../harness/installation.ts';
import { authorId } from './blog.ts';

/** The callers are the first authors. */
export const CALLERS = 200;

export interface Draft {
  readonly title: string;
  readonly body: string;
}

/** A server that is measured. All of them serve the same tables, and answer in JSON with the schema's field names. */
export interface Contender {
  readonly name: string;
  readonly port: number;
  /** By caller. */
  readonly tokens: readonly string[];
  get(post: number): HttpRequest;
  /** The author's newest posts. */
  list(author: string): HttpRequest;
  /** The same, each with its author and comments. */
  embed(author: string): HttpRequest;
  create(draft: Draft, author: string): HttpRequest;
}

export type StartContender = (installation: Installation, blog: TestTenant) => Promise<Contender>;

/** HS256 tokens whose subject is the caller's author id. */
export function signTokens(secret: string): Promise<string[]> {
  return Promise.all(
    Array.from({ length: CALLERS }, (_, caller) =>
      new SignJWT({ sub: authorId(caller) })
        .setProtectedHeader({ alg: 'HS256' })
        .setExpirationTime('1h')
        .sign(Buffer.from(secret)),
    ),
  );
}

import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import type { Tenant } from '../commands/tenant.ts';
import { Refusal } from '../terminal/failure.ts';
import { note } from '../terminal/output.ts';
import { connect } from './connect.ts';
import { tenantPath, type ControlPlane } from './control-plane.ts';
import { send } from './exchange.ts';

export interface RuntimeCall {
  readonly query?: URLSearchParams;
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent as it is read. */
  readonly body?: Readable;
}

/** A tenant's generated API, as a service key sees it. `path` is relative to the tenant. */
export type Runtime = (method: string, path: string, call?: RuntimeCall) => Promise<[URL, IncomingMessage]>;

interface Key {
  readonly id: string;
  readonly key: string;
  readonly expiresAt: string;
}

/** It outlasts the longest upload and import, in case this process dies before it can revoke the key. */
const KEY_LIFE_MS = 2 * 3_600_000;
const SERVICE_KEY = /^tsk_/;

/**
 * A runtime takes no account's token. So unless TERRACE_TOKEN is a service key, `work` gets a key of its own, which is
 * revoked however it ends. `purpose` names that key, and so shows in the tenant's logs.
 */
export async function withRuntime<Result>(
  slug: string,
  purpose: string,
  work: (runtime: Runtime) => Promise<Result>,
): Promise<Result> {
  const control = connect();
  const { url } = (await control.call<Tenant>('GET', tenantPath(slug))).body;
  const given = process.env.TERRACE_TOKEN?.trim() ?? '';
  if (SERVICE_KEY.test(given)) return work(runtimeAt(url, given));

  const { id, key, expiresAt } = await createKey(control, slug, purpose);
  const revoke = (): Promise<unknown> =>
    control
      .call('DELETE', tenantPath(slug, 'keys', id))
      .catch(() => note(`The key ${id} could not be revoked. It expires at ${expiresAt}.`));
  const stop = new AbortController();
  const interrupt = (): void => stop.abort(new Error('Interrupted.'));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    return await work(runtimeAt(url, key, stop.signal));
  } catch (error) {
    stop.signal.throwIfAborted();
    throw error;
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    await revoke();
  }
}

async function createKey(control: ControlPlane, slug: string, name: string): Promise<Key> {
  const create = async (expiresAt?: string): Promise<Key> =>
    (await control.call<Key>('POST', tenantPath(slug, 'keys'), { body: { name, expiresAt } })).body;
  try {
    return await create(new Date(Date.now() + KEY_LIFE_MS).toISOString());
  } catch (error) {
    // A token that ends sooner may not make a key that outlasts it. One with no end of its own gets the token's.
    if (error instanceof Refusal && error.problem.status === 403) return create();
    throw error;
  }
}

function runtimeAt(base: string, key: string, signal?: AbortSignal): Runtime {
  return async (method, path, { query, headers, body } = {}) => {
    const url = new URL(base + path);
    url.search = query?.toString() ?? '';
    return [url, await send(url, { method, headers: { ...headers, authorization: `Bearer ${key}` }, signal }, body)];
  };
}

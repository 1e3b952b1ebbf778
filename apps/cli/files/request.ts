import { Readable } from 'node:stream';
import type { Call } from '../remote/control-plane.ts';
import { readAnswer, searchOf, type Answer } from '../remote/exchange.ts';
import { withRuntime } from '../remote/runtime.ts';

/** The name of the key that a command makes for itself. */
export const PURPOSE = 'terrace file';

/** One request for JSON to a tenant's runtime. */
export function request<Body>(
  tenant: string,
  method: string,
  path: string,
  { query, body }: Pick<Call, 'query' | 'body'> = {},
): Promise<Answer<Body>> {
  const sent = body && { headers: { 'content-type': 'application/json' }, body: Readable.from([JSON.stringify(body)]) };
  return withRuntime(tenant, PURPOSE, async (runtime) =>
    readAnswer<Body>(...(await runtime(method, path, { query: searchOf(query), ...sent }))),
  );
}

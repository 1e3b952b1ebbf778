import { PassThrough } from 'node:stream';
import type { Answer } from '../routing/route.ts';
import { PROGRESS_MS } from './limits.ts';

export interface Followed {
  /** Its body is JSON text. */
  readonly answer: Promise<Answer & { readonly body: string }>;
  readonly progress: () => object;
  /** The problem document for a failure that comes after the status has gone out. */
  readonly explain: (error: unknown) => object;
}

const HEADERS = { 'content-type': 'application/x-ndjson', 'cache-control': 'no-store', 'x-accel-buffering': 'no' };

/**
 * Answers in lines of JSON: `{progress}` now and then, and last `{result}` or `{error}`. Work that fails before the
 * first line gets its own status.
 */
export function withProgress({ answer, progress, explain }: Followed): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const body = new PassThrough();
    let hasBegun = false;
    const timer = setInterval(() => {
      hasBegun = true;
      resolve({ status: 200, body, headers: HEADERS });
      if (body.writable && !body.writableNeedDrain) body.write(`${JSON.stringify({ progress: progress() })}\n`);
    }, PROGRESS_MS);
    void answer
      .then(
        ({ body: result, headers }) => {
          body.end(`{"result":${result}}\n`);
          resolve({ status: 200, body, headers: { ...headers, ...HEADERS } });
        },
        (error: unknown) => (hasBegun ? body.end(`${JSON.stringify({ error: explain(error) })}\n`) : reject(error)),
      )
      .finally(() => clearInterval(timer));
  });
}

import { isUnchanged } from '#query';
import type { Answer, Call } from '../routing/route.ts';

/** The body, or 304 when the caller has it already. */
export function revalidated(call: Call, headers: Answer['headers'] & { etag: string }, body: () => Buffer): Answer {
  if (!isUnchanged(call.headers['if-none-match'], headers.etag)) return { status: 200, headers, body: body() };
  return { status: 304, headers: { etag: headers.etag } };
}

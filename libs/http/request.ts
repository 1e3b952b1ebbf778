import { randomUUID } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { Problem } from '#problem';

declare module 'fastify' {
  interface FastifyRequest {
    /** The slug of the tenant that the request is about, once known. It goes into the log. */
    tenant: string | undefined;
    /** Only while traces are on. */
    traceId: string | undefined;
  }
}

const REQUEST_ID = /^[\w.:-]{1,128}$/;
const BEARER = /^bearer +(\S+)$/i;

export function newRequestId(): string {
  return randomUUID();
}

/** A caller's own id is kept, so that one id follows a request across systems, unless it is not plain. */
export function requestIdOf(headers: IncomingHttpHeaders): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && REQUEST_ID.test(given) ? given : newRequestId();
}

export function pathOf(url: string): string {
  const mark = url.indexOf('?');
  return mark < 0 ? url : url.slice(0, mark);
}

/** A header that cannot be read is refused: it must not quietly make its sender anonymous. */
export function bearerToken(headers: IncomingHttpHeaders): string | undefined {
  if (headers.authorization === undefined) return undefined;
  const token = BEARER.exec(headers.authorization)?.[1];
  if (!token) throw new Problem('invalid_token', 'The Authorization header must read "Bearer <token>".');
  return token;
}

export function refuseEncoded({ 'content-encoding': encoding }: IncomingHttpHeaders): void {
  if (encoding && encoding !== 'identity') {
    throw new Problem('unsupported_media_type', 'Send the body as it is, with no Content-Encoding.');
  }
}

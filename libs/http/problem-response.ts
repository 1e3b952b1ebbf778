import { STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Host } from '#host';
import { limitExceeded, Problem } from '#problem';
import { HEADER_BYTES, RECEIVE_TIME } from './limits.ts';
import { newRequestId, pathOf } from './request.ts';
import { toProblem } from './to-problem.ts';
import { isUploading } from './upload.ts';

const CONTENT_TYPE = 'application/problem+json; charset=utf-8';
const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

/** RFC 9457. With the type `about:blank` the title is the status phrase, and `code` tells problems apart. */
export function problemDocument(problem: Problem, requestId: string): Record<string, unknown> {
  return {
    type: 'about:blank',
    title: STATUS_CODES[problem.status],
    status: problem.status,
    code: problem.code,
    detail: problem.message,
    requestId,
    errors: problem.errors,
    ...problem.extensions,
  };
}

export function sendError(host: Host, error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  let problem = toProblem(error, host.config);
  if (problem.code === 'not_found' && request.is404) problem = noSuchRoute(request, reply);
  if (problem.cause !== undefined) {
    const level = problem.status === 500 ? 'error' : 'warn';
    host.logger[level]({ err: problem.cause, requestId: request.id, tenant: request.tenant }, problem.code);
  }
  if (reply.sent || reply.raw.headersSent) {
    // Half of a response is out. Cutting the connection is the only way left to say that it is not whole.
    if (!reply.raw.writableEnded) reply.raw.destroy();
    return;
  }
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  if (problem.status === 429 || problem.status === 503) {
    reply.header('retry-after', Math.max(1, Math.ceil(problem.retryAfterSeconds ?? 1)));
  }
  reply
    .code(problem.status)
    .headers({ 'content-type': CONTENT_TYPE, 'cache-control': 'no-store', 'x-request-id': request.id })
    .send(JSON.stringify(problemDocument(problem, request.id)));
}

function noSuchRoute(request: FastifyRequest, reply: FastifyReply): Problem {
  const path = pathOf(request.url);
  const allowed = METHODS.filter((method) => request.server.findRoute({ method, url: path }) !== null).join(', ');
  if (!allowed) return new Problem('not_found', `There is no route ${request.method} ${path}.`);
  reply.header('allow', allowed);
  return new Problem('method_not_allowed', `${path} takes ${allowed}, and not ${request.method}.`);
}

/** Answers bytes that never became a request. */
export function sendClientError(error: Error & { code?: string }, socket: Duplex): void {
  if (error.code === 'ERR_HTTP_REQUEST_TIMEOUT' && isUploading(socket)) return;
  if (!socket.writable || error.code === 'ECONNRESET') {
    socket.destroy();
    return;
  }
  const problem = clientProblem(error.code);
  const body = JSON.stringify(problemDocument(problem, newRequestId()));
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
    `content-type: ${CONTENT_TYPE}`,
    `content-length: ${Buffer.byteLength(body)}`,
    'connection: close',
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}

function clientProblem(code: string | undefined): Problem {
  if (code === 'HPE_HEADER_OVERFLOW') return limitExceeded(HEADER_BYTES);
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') return limitExceeded(RECEIVE_TIME);
  return new Problem('malformed_request', 'The request is not valid HTTP.');
}

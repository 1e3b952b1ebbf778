import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import type { Answer } from './route.ts';

/** A smaller body fits one packet as it is. */
const COMPRESS_FROM_BYTES = 1024;
const COMPRESSIBLE = /^text\/|json|javascript/;
const JSON_TYPE = 'application/json; charset=utf-8';

const gzipAsync = promisify(gzip);
const brotliAsync = promisify(brotliCompress);

// Each body is compressed once and thrown away, so the levels favour speed.
const ENCODERS: Readonly<Record<string, (body: string | Buffer) => Promise<Buffer>>> = {
  gzip: (body) => gzipAsync(body, { level: 2 }),
  br: (body) => brotliAsync(body, { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } }),
};
const ENCODINGS = [...Object.keys(ENCODERS), 'identity'];

export function sendAnswer(answer: Answer, request: FastifyRequest, reply: FastifyReply): void | Promise<void> {
  const { status, body, headers } = answer;
  reply.code(status).header('cache-control', 'private, no-cache');
  if (body !== undefined) reply.header('content-type', JSON_TYPE);
  if (headers) reply.headers(headers);

  if (
    (typeof body === 'string' || Buffer.isBuffer(body)) &&
    body.length >= COMPRESS_FROM_BYTES &&
    mayCompress(answer)
  ) {
    reply.header('vary', 'accept-encoding');
    const encoding = request.headers['accept-encoding'] && new Negotiator(request).encoding(ENCODINGS);
    const encode = encoding && ENCODERS[encoding];
    if (encode) return encode(body).then((packed) => void reply.header('content-encoding', encoding).send(packed));
  }
  if (request.method === 'HEAD' && body instanceof Readable) {
    // Fastify would read the stream to its end, and with no stream at all would answer that the length is 0.
    body.destroy();
    return void reply.send(Readable.from([]));
  }
  return void reply.send(body);
}

/** `no-store` marks a body with a secret in it, which its compressed length could give away. */
function mayCompress({ headers }: Answer): boolean {
  if (!headers) return true;
  if (headers['content-encoding'] || headers['cache-control'] === 'no-store') return false;
  return COMPRESSIBLE.test(headers['content-type'] ?? JSON_TYPE);
}

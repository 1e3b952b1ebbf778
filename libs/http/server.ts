import { setTimeout as delay } from 'node:timers/promises';
import type { ArgumentsHost, DynamicModule, INestApplicationContext, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { fastify as createFastify, type FastifyInstance, type FastifyRequest } from 'fastify';
import { ConfigError, localUrl } from '#config';
import { nestLogger, withHost, type Host } from '#host';
import { acceptFirst } from './accept-first.ts';
import { drainable } from './drain.ts';
import { HEADER_BYTES, RECEIVE_TIME, SEND_PAUSE, SEND_TIME } from './limits.ts';
import { observeRequests } from './observe.ts';
import { addProbes, type Readiness } from './probes.ts';
import { sendClientError, sendError } from './problem-response.ts';
import { refuseEncoded, requestIdOf } from './request.ts';
import { boundSending, KEPT_FROM_BYTES } from './sending.ts';

/** Connections that the kernel keeps until they are accepted, if its own limit allows. Node's default is 511. */
const UNACCEPTED = 4096;

export interface ServerOptions {
  /** Labels the server's logs and metrics. */
  readonly name: string;
  readonly module: Type | DynamicModule;
  readonly port: number;
  /** Turns a body that is not empty into `request.body`. Without it, the body is the Buffer. */
  readonly parseBody?: (body: Buffer, request: FastifyRequest) => unknown;
  /** Bodies of these media types are left unread, for an `Upload`. */
  readonly uploadTypes?: readonly string[];
  readonly readiness: (application: INestApplicationContext) => ReturnType<Readiness>;
}

export interface RunningServer {
  readonly url: string;
  /** Stops taking requests, lets those under way finish, then runs the modules' shutdown hooks. */
  close(): Promise<void>;
}

export async function startServer(host: Host, options: ServerOptions): Promise<RunningServer> {
  const { config } = host;
  const fastify = configuredFastify(host, options);
  const drain = drainable(fastify);
  const application = await NestFactory.create<NestFastifyApplication>(
    withHost(host, options.module),
    // Nothing uses Express-style middleware, and its runner would cost every request.
    new FastifyAdapter(Object.assign(fastify, { skipMiddie: true })),
    { logger: nestLogger(host.logger), bodyParser: false, abortOnError: false },
  );
  application.useGlobalFilters({
    catch: (error: unknown, context: ArgumentsHost): void => {
      const http = context.switchToHttp();
      sendError(host, error, http.getRequest(), http.getResponse());
    },
  });

  let closing: Promise<void> | undefined;
  addProbes(fastify, host, () => (closing ? 'The server is shutting down.' : options.readiness(application)));

  try {
    await application.listen({ port: options.port, host: config.host, backlog: UNACCEPTED });
  } catch (error) {
    await application.close();
    if (!(error instanceof Error && 'code' in error && error.code === 'EADDRINUSE')) throw error;
    throw new ConfigError([`Port ${options.port} is in use. Stop what holds it, or give the ${options.name} another.`]);
  }

  const close = async (): Promise<void> => {
    await delay(config.shutdownDelayMs);
    await drain(config.shutdownTimeoutMs);
    await application.close();
  };
  const address = fastify.server.address();
  return {
    url: localUrl(config.host, typeof address === 'object' && address ? address.port : options.port),
    close: () => (closing ??= close()),
  };
}

function configuredFastify(host: Host, { name, parseBody, uploadTypes = [] }: ServerOptions): FastifyInstance {
  const { config } = host;
  const fastify = createFastify({
    http: {
      // Node refuses a head of exactly this size.
      maxHeaderSize: HEADER_BYTES.max + 1,
      // It reports a late head as it does a late body, so one figure must be true of both.
      headersTimeout: RECEIVE_TIME.max,
      // Node looks for late requests this often. Its default would give them up to 30 seconds more.
      connectionsCheckingInterval: 1000,
    },
    requestTimeout: RECEIVE_TIME.max,
    bodyLimit: config.maxBodyBytes,
    trustProxy: config.trustedProxies.length > 0 && [...config.trustedProxies],
    return503OnClosing: false,
    routerOptions: { maxParamLength: HEADER_BYTES.max, ignoreTrailingSlash: true },
    genReqId: (request) => requestIdOf(request.headers),
    frameworkErrors: (error, request, reply) => sendError(host, error, request, reply),
    clientErrorHandler: sendClientError,
  });
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser<Buffer>('*', { parseAs: 'buffer' }, async (request: FastifyRequest, body: Buffer) => {
    refuseEncoded(request.headers);
    if (body.length === 0) return undefined;
    return parseBody ? parseBody(body, request) : body;
  });
  for (const type of uploadTypes) fastify.addContentTypeParser(type, (_request, unread, done) => done(null, unread));
  fastify.addHook('onSend', (_request, reply, body, done) => {
    const isKept = (typeof body === 'string' || Buffer.isBuffer(body)) && body.length >= KEPT_FROM_BYTES;
    if (isKept) boundSending(reply.raw, { pause: SEND_PAUSE, time: SEND_TIME });
    done();
  });
  // Before a request's trace begins, since one that is held goes on in another context.
  acceptFirst(fastify);
  observeRequests(fastify, host, name);
  return fastify;
}

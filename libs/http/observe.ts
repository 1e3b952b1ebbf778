import type { FastifyInstance } from 'fastify';
import type { Host } from '#host';
import { durations, isTracing } from '#telemetry';
import { PROBE_PATHS } from './probes.ts';
import { pathOf } from './request.ts';
import { traceRequests } from './trace-requests.ts';

/** Gives every response its request id, its log line and its place in the metrics. */
export function observeRequests(fastify: FastifyInstance, host: Host, server: string): void {
  const logger = host.logger.child({ server });
  const seconds = durations(host.metrics, 'terrace_http_request_duration_seconds', 'Time to answer a request.', [
    'server',
    'method',
    'route',
    'status',
  ]);

  fastify.decorateRequest('tenant', undefined).decorateRequest('traceId', undefined);
  if (isTracing()) traceRequests(fastify);

  fastify.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id).header('x-content-type-options', 'nosniff');
    done();
  });

  fastify.addHook('onResponse', (request, reply, done) => {
    const { method, id: requestId, traceId, tenant } = request;
    const { statusCode: status, elapsedTime } = reply;
    const route = request.routeOptions.url ?? 'unmatched';
    seconds.observe({ server, method, route, status }, elapsedTime / 1000);
    // The query string stays out of the log, since filters and links carry personal data and tokens.
    const line = {
      requestId,
      traceId,
      tenant,
      method,
      path: pathOf(request.url),
      status,
      ms: Math.round(elapsedTime * 10) / 10,
    };
    logger[PROBE_PATHS.has(route) ? 'debug' : 'info'](line, 'request');
    done();
  });
}

import type { FastifyInstance } from 'fastify';
import { startSpan } from '#telemetry';
import { PROBE_PATHS } from './probes.ts';

/** Gives each request a span. It has the route and never the URL, which holds keys, filters and tokens. */
export function traceRequests(fastify: FastifyInstance): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    const { method, headers } = request;
    const route = request.routeOptions.url;
    if (route !== undefined && PROBE_PATHS.has(route)) return done();
    const span = startSpan(route ? `${method} ${route}` : method, {
      kind: 'server',
      parent: typeof headers.traceparent === 'string' ? headers.traceparent : null,
      attributes: { 'http.request.method': method, 'http.route': route, 'terrace.request_id': request.id },
    });
    if (!span) return done();
    request.traceId = span.traceId;
    // Unlike Fastify's last hook, this comes for a caller who leaves early too.
    reply.raw.once('close', () => {
      const status = reply.raw.headersSent ? reply.raw.statusCode : undefined;
      span.set({ 'http.response.status_code': status, 'terrace.tenant': request.tenant });
      if (status !== undefined && status >= 500) span.fail(String(status));
      span.end();
    });
    return span.run(done);
  });
}

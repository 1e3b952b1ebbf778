import type { FastifyInstance } from 'fastify';
import type { Host } from '#host';
import { Problem } from '#problem';
import { tokensMatch } from '#secrets';
import { bearerToken } from './request.ts';

export const PROBE_PATHS: ReadonlySet<string> = new Set(['/healthz', '/readyz', '/metrics']);

/** Resolves to the reason that the server should get no traffic, or to undefined when it should. */
export type Readiness = () => Promise<string | undefined> | string | undefined;

export function addProbes(fastify: FastifyInstance, { config, metrics }: Host, readiness: Readiness): void {
  fastify.get('/healthz', () => ({ status: 'ok' }));

  fastify.get('/readyz', async () => {
    const reason = await readiness();
    if (reason) throw new Problem('unavailable', reason);
    return { status: 'ready' };
  });

  fastify.get('/metrics', async (request, reply) => {
    const token = bearerToken(request.headers) ?? '';
    if (![config.operatorToken, config.metricsToken].some((known) => known && tokensMatch(token, known))) {
      throw new Problem('unauthenticated', 'Metrics need the operator token or the metrics token.');
    }
    reply.type(metrics.contentType);
    return metrics.metrics();
  });
}

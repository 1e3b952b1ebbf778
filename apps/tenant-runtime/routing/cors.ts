import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Tenant } from '../tenants/tenant.ts';

const EXPOSED =
  'etag, location, retry-after, ratelimit, ratelimit-policy, x-request-id, idempotent-replayed, www-authenticate, content-disposition, content-range, accept-ranges';
const PREFLIGHT_SECONDS = 600;

/** Credentials are never allowed: the runtime reads bearer tokens, and no cookie stands in for one. */
export function allowOrigin(origin: string, reply: FastifyReply): void {
  reply.headers({ 'access-control-allow-origin': origin, 'access-control-expose-headers': EXPOSED });
}

/**
 * A preflight does not carry `X-Tenant`, so it may name no tenant. It passes then, and the tenant's origins decide
 * whether the page can read the response that follows.
 */
export function answerPreflight(tenant: Tenant | undefined, request: FastifyRequest, reply: FastifyReply): void {
  const { origin, 'access-control-request-headers': requested } = request.headers;
  if (origin !== undefined && (!tenant || admitsOrigin(tenant, origin))) {
    reply.headers({
      'access-control-allow-origin': origin,
      'access-control-allow-methods': 'GET, POST, PUT, PATCH, DELETE',
      'access-control-allow-headers': requested ?? 'authorization, content-type',
      'access-control-max-age': PREFLIGHT_SECONDS,
    });
  }
  reply.code(204).header('vary', 'origin, access-control-request-headers').send();
}

export function admitsOrigin({ settings }: Tenant, origin: string): boolean {
  return settings.cors.origins.includes('*') || settings.cors.origins.includes(origin);
}

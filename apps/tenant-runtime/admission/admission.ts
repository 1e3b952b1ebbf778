import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Host } from '#host';
import { bearerToken } from '#http';
import { Problem } from '#problem';
import { counter, sampled } from '#telemetry';
import { enforceQuota, quotaExceeded, RateLimiter, SharedRates } from '#tiers';
import { UsageMeter } from '#usage';
import type { Tenant } from '../tenants/tenant.ts';
import { Arrivals } from './arrivals.ts';
import { Backlog } from './backlog.ts';
import { isGuarded, requireEntry } from './entry.ts';
import { arrivingBytes, heldBytes } from './limits.ts';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set from when a request is admitted until it is answered. */
    admitted: { readonly tenant: Tenant; readonly at: number; readonly isUpload: boolean } | undefined;
  }
}

/**
 * Lets a request in or turns it away, and meters it. It comes before authentication, which can take a connection, and
 * does no I/O itself.
 */
@Injectable()
export class Admission implements OnModuleInit, OnApplicationShutdown {
  /** Of the tenants that have a limit on it, and some request under way. */
  readonly #underWay = new Map<string, number>();
  readonly #refusals: ReturnType<typeof counter>;
  readonly #backlog: Backlog;
  readonly arrivals: Arrivals;
  #shared: SharedRates | undefined;
  #limiter = new RateLimiter(undefined);

  constructor(
    private readonly host: Host,
    private readonly meter: UsageMeter,
    adapterHost: HttpAdapterHost,
  ) {
    adapterHost.httpAdapter.getInstance<FastifyInstance>().decorateRequest('admitted', undefined);
    this.#backlog = new Backlog(heldBytes(host.config));
    this.arrivals = new Arrivals(arrivingBytes(host.config));
    this.#refusals = counter(host.metrics, 'terrace_requests_refused_total', 'Requests not let in.', ['code']);
    sampled(host.metrics, 'terrace_rate_limits_shared', 'Whether rate limits are shared through Redis.', () =>
      Promise.resolve(Number(this.#shared?.isConnected ?? false)),
    );
  }

  async onModuleInit(): Promise<void> {
    const { config, vault, logger } = this.host;
    if (!config.redisUrl) return;
    this.#shared = await SharedRates.open(
      config.redisUrl,
      `terrace-${vault.derive('rates').toString('hex', 0, 6)}`,
      logger,
    );
    this.#limiter = new RateLimiter(this.#shared);
  }

  onApplicationShutdown(): void {
    this.#shared?.close();
  }

  /** Throws the refusal. Otherwise `finish` must follow. An upload takes as long as its sender, and so is no backlog. */
  admit(tenant: Tenant, request: FastifyRequest, reply: FastifyReply, isUpload: boolean): void {
    const { requestsPerSecond, concurrentRequests } = tenant.tier.limits;
    const at = performance.now();
    const bytes = writtenBytes(request);
    try {
      // First, so that those who are shut out spend nothing of the allowance.
      if (isGuarded(tenant)) requireEntry(this.host.vault, tenant, request.ip, bearerToken(request.headers));
      const overload = isUpload ? undefined : this.#backlog.obstacle(tenant.id, bytes, at);
      if (overload) throw overload;
      if (requestsPerSecond !== null) this.#spend(tenant, requestsPerSecond, reply);
      if (concurrentRequests !== null) this.#occupy(tenant);
    } catch (error) {
      this.meter.countRefusal(tenant);
      if (error instanceof Problem) this.#refusals.inc({ code: error.code });
      throw error;
    }
    if (!isUpload) this.#backlog.enter(tenant.id, bytes, at);
    request.admitted = { tenant, at, isUpload };
  }

  /** Call it when the handler has ended and the status is set, even if the caller has left. */
  finish(request: FastifyRequest, { statusCode }: FastifyReply): void {
    if (!request.admitted) return;
    const { tenant, at, isUpload } = request.admitted;
    const now = performance.now();
    request.admitted = undefined;
    if (!isUpload) this.#backlog.leave(tenant.id, writtenBytes(request), now);
    if (tenant.tier.limits.concurrentRequests !== null) this.#vacate(tenant);
    this.meter.countRequest(tenant, statusCode, now - at);
    if (statusCode < 400 && request.method !== 'GET' && request.method !== 'HEAD') {
      this.meter.wrote(tenant.id, writtenBytes(request));
    }
  }

  #spend({ id, tier }: Tenant, perSecond: number, reply: FastifyReply): void {
    const left = this.#limiter.take(id, perSecond);
    const seconds = left < 0 ? Math.ceil(-left / 1000) : 1;
    reply.header('ratelimit-policy', `"requestsPerSecond";q=${perSecond};w=1`);
    reply.header('ratelimit', `"requestsPerSecond";r=${Math.max(left, 0)};t=${seconds}`);
    if (left < 0) throw quotaExceeded(tier, 'requestsPerSecond', undefined, seconds);
  }

  #occupy({ id, tier }: Tenant): void {
    const count = (this.#underWay.get(id) ?? 0) + 1;
    enforceQuota(tier, 'concurrentRequests', count);
    this.#underWay.set(id, count);
  }

  #vacate({ id }: Tenant): void {
    const count = (this.#underWay.get(id) ?? 1) - 1;
    if (count > 0) this.#underWay.set(id, count);
    else this.#underWay.delete(id);
  }
}

/** A body that is streamed is not counted here: its route reports it. */
function writtenBytes({ body }: FastifyRequest): number {
  return Buffer.isBuffer(body) ? body.length : 0;
}

import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { RELAYED_CHANNEL, runtimeStreams } from '#events';
import { Host } from '#host';
import { listen, type Listener } from '#postgres';
import { enforce, Problem } from '#problem';
import { TenantRouter } from '../routing/tenant-router.ts';
import { TenantCache } from '../tenants/tenant-cache.ts';
import type { Tenant } from '../tenants/tenant.ts';
import { Feed, type FeedServices } from './feed.ts';
import type { Subscriber, Subscription } from './subscriber.ts';

const TEND_MS = 1000;

/** The feeds of the tenants that have open streams on this runtime. */
@Injectable()
export class Feeds {
  readonly #feeds = new Map<string, Feed>();
  readonly #timer = setInterval(() => this.#tend(), TEND_MS).unref();
  readonly #services: FeedServices;
  #listener: Listener | undefined;
  #open = 0;
  #isClosed = false;

  constructor(
    private readonly host: Host,
    router: TenantRouter,
    tenants: TenantCache,
    adapterHost: HttpAdapterHost,
  ) {
    this.#services = {
      vault: host.vault,
      async tenant(earlier, isStale) {
        const tenant = await (isStale ? tenants.reload(earlier) : tenants.get(earlier.slug));
        if (tenant.id === earlier.id) return tenant;
        throw new Problem('tenant_not_found', `The tenant that was ${earlier.slug} is gone.`);
      },
      authenticate: (tenant, token) => router.authenticate(tenant, token),
      failed: (err) => host.logger.warn({ err }, 'events could not be streamed yet'),
    };
    tenants.onPrincipalChange((tenantId, userId) => this.#feeds.get(tenantId)?.doubt(userId && `user ${userId}`));
    tenants.onChange((slug) => {
      for (const feed of this.#feeds.values()) if (feed.slug === slug) feed.wake();
    });
    // Nest's shutdown hooks run only once every request has ended, which a stream never does by itself.
    adapterHost.httpAdapter.getInstance<FastifyInstance>().addHook('preClose', () => this.#close());
  }

  subscribe(tenant: Tenant, subscription: Subscription): Subscriber {
    if (this.#isClosed) throw new Problem('unavailable', 'The server is shutting down.');
    enforce(runtimeStreams(this.host.config.maxStreams), this.#open + 1, 'Try again shortly.');
    this.#listener ??= listen(this.host.config.databaseUrl, {
      channels: [RELAYED_CHANNEL],
      onNotification: (_channel, tenantId) => this.#feeds.get(tenantId)?.wake(),
      onConnect: () => this.#feeds.forEach((feed) => feed.wake()),
    });
    const feed = this.#feeds.get(tenant.id) ?? new Feed(tenant, this.#services);
    this.#feeds.set(tenant.id, feed);
    const subscriber = feed.add(tenant, subscription);
    this.#open++;
    subscriber.body.once('close', () => this.#open--);
    return subscriber;
  }

  #tend(): void {
    for (const [tenantId, feed] of this.#feeds) {
      if (feed.subscribers.size === 0) this.#feeds.delete(tenantId);
      else feed.tend(Date.now());
    }
  }

  async #close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#timer);
    for (const feed of this.#feeds.values()) for (const subscriber of feed.subscribers) subscriber.end();
    await this.#listener?.close();
  }
}

import { setTimeout as delay } from 'node:timers/promises';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { markTenants } from '#events';
import { Host } from '#host';
import type { Schema } from '#schema';
import { TenantRouter } from '../routing/tenant-router.ts';

const PAUSE_MS = 20;
const RETRY_MS = 1000;

/** Tells the relay which tenants may have new events: at once after a quiet spell, and in batches under load. */
@Injectable()
export class RelayMarks implements OnApplicationShutdown {
  readonly #emits = new WeakMap<Schema, boolean>();
  readonly #written = new Set<string>();
  #flushing: Promise<void> | undefined;
  #closing = false;

  constructor(
    private readonly host: Host,
    router: TenantRouter,
  ) {
    router.onWrite(({ id, schema }) => {
      if (!this.#emits.has(schema))
        this.#emits.set(
          schema,
          [...schema.models.values()].some(({ emit }) => emit),
        );
      if (!this.#emits.get(schema)) return;
      this.#written.add(id);
      this.#flushing ??= this.#flush();
    });
  }

  async onApplicationShutdown(): Promise<void> {
    this.#closing = true;
    await this.#flushing;
  }

  async #flush(): Promise<void> {
    while (this.#written.size > 0) {
      const tenantIds = [...this.#written];
      this.#written.clear();
      try {
        await markTenants(this.host.registry, tenantIds);
        await delay(PAUSE_MS);
      } catch (err) {
        this.host.logger.warn({ err }, 'the relay could not be told of new events yet');
        if (this.#closing) break;
        for (const id of tenantIds) this.#written.add(id);
        await delay(RETRY_MS);
      }
    }
    this.#flushing = undefined;
  }
}

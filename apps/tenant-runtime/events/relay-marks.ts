import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Marker } from '#events';
import { Host } from '#host';
import type { Schema } from '#schema';
import { TenantRouter } from '../routing/tenant-router.ts';

const PAUSE_MS = 20;

/** Tells the relay which tenants may have new events or jobs. */
@Injectable()
export class RelayMarks implements OnApplicationShutdown {
  readonly #makesWork = new WeakMap<Schema, boolean>();
  readonly #marker: Marker;

  constructor(host: Host, router: TenantRouter) {
    this.#marker = new Marker(host, PAUSE_MS);
    router.onWrite(({ id, schema }) => {
      if (!this.#makesWork.has(schema)) this.#makesWork.set(schema, makesWork(schema));
      if (this.#makesWork.get(schema)) this.#marker.note(id);
    });
  }

  onApplicationShutdown(): Promise<void> {
    return this.#marker.close();
  }
}

function makesWork({ models, jobs }: Schema): boolean {
  return jobs.size > 0 || [...models.values()].some(({ emit }) => emit);
}

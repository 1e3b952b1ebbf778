import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { markTenants, sweepEvents, tenantsWaiting } from '#events';
import { Host } from '#host';
import { Registry, Tenant } from '#registry';
import type { Database } from '#sql';
import { Workers } from '../workers/workers.ts';
import { Outboxes } from './outboxes.ts';
import { Relay } from './relay.ts';

const SHARED_CHECK_MS = 5000;
const SWEEP_MS = 3_600_000;

/**
 * Enforces retention, and finds the events of a runtime that died between a commit and its mark: within seconds in a
 * shared database, where that takes one query, and with the hourly sweep in a tenant's own.
 */
@Injectable()
export class EventSweeper {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly outboxes: Outboxes,
    private readonly relay: Relay,
    private readonly workers: Workers,
  ) {
    workers.every('find-events', SHARED_CHECK_MS, () => this.#each(['schema'], (database) => this.#find(database)));
    workers.every('sweep-events', SWEEP_MS, () =>
      this.#each(['schema', 'database'], (database) => this.#sweep(database)),
    );
  }

  async #sweep(database: Database): Promise<void> {
    await this.#find(database);
    await sweepEvents(database, this.workers.stopping);
    for (const consumer of this.relay.consumers) await consumer.sweep(database);
  }

  async #find(database: Database): Promise<void> {
    await markTenants(this.host.registry, await tenantsWaiting(database));
  }

  async #each(modes: readonly string[], visit: (database: Database) => Promise<void>): Promise<void> {
    const oneOfEach = await this.host.registry.query<{ id: string }>({
      text: `SELECT DISTINCT ON (cluster_id, database_name) id FROM terrace.tenants
              WHERE mode = ANY ($1) AND status IN ('active', 'suspended')`,
      values: [modes],
    });
    for (const tenant of await this.registry.entities.findBy(Tenant, { id: In(oneOfEach.map(({ id }) => id)) })) {
      if (this.workers.stopping.aborted) return;
      await visit(this.outboxes.of(tenant).database).catch((err: unknown) =>
        this.host.logger.warn({ err, database: tenant.databaseName }, 'an outbox could not be swept'),
      );
    }
  }
}

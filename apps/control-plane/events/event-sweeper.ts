import { Injectable } from '@nestjs/common';
import { markTenants, sweepEvents, tenantsWaiting } from '#events';
import { Host } from '#host';
import type { Tenant, TenantMode } from '#registry';
import { Workers } from '../workers/workers.ts';
import { OUTBOX_FORMATS } from './outbox-formats.ts';
import { Outboxes } from './outboxes.ts';
import { Relay } from './relay.ts';

const SHARED_CHECK_MS = 5000;
const RUNTIME_CHECK_MS = 2000;
const UPGRADE_CHECK_MS = 30_000;
const SWEEP_MS = 3_600_000;
/** A runtime reports each second, and takes its row away when it stops in good order. */
const RUNTIME_SILENCE = '30 seconds';

/**
 * The work that goes over whole databases: retention, upgrades, and finding what a runtime committed but died before it
 * could mark. A shared database is searched every few seconds, which takes one query. Tenants' own are too many for
 * that, and are searched when a runtime is found dead.
 */
@Injectable()
export class EventSweeper {
  #isFollowing = false;

  constructor(
    private readonly host: Host,
    private readonly outboxes: Outboxes,
    private readonly relay: Relay,
    private readonly workers: Workers,
  ) {
    workers.every('find-events', SHARED_CHECK_MS, async () => {
      await this.#each(['schema'], (tenant) => this.#find(tenant));
    });
    workers.every('find-dead-runtimes', RUNTIME_CHECK_MS, () => this.#followDeadRuntimes());
    workers.every('sweep-events', SWEEP_MS, async () => {
      await this.#each(['schema', 'database'], (tenant) => this.#sweep(tenant));
    });
    workers.repeat('upgrading outboxes', UPGRADE_CHECK_MS, () => this.#upgrade());
  }

  async #sweep(tenant: Tenant): Promise<void> {
    const { database } = this.outboxes.of(tenant);
    await this.outboxes.prepare(tenant);
    await this.#find(tenant);
    await sweepEvents(database, this.workers.stopping);
    for (const consumer of this.relay.consumers) await consumer.sweep(database, this.workers.stopping);
  }

  async #find(tenant: Tenant): Promise<void> {
    const { database } = this.outboxes.of(tenant);
    const found = await tenantsWaiting(database);
    for (const consumer of this.relay.consumers) found.push(...((await consumer.waiting?.(database)) ?? []));
    await markTenants(this.host.registry, [...new Set(found)]);
  }

  /** A death is forgotten only after the search, since whatever killed the runtime may well interrupt that too. */
  async #followDeadRuntimes(): Promise<void> {
    if (this.#isFollowing) return;
    this.#isFollowing = true;
    try {
      const { registry } = this.host;
      const silent = `terrace.runtimes WHERE seen_at < now() - interval '${RUNTIME_SILENCE}'`;
      const dead = await registry.query<{ id: string }>({ text: `SELECT id FROM ${silent}` });
      if (dead.length === 0) return;
      // The relay comes back to a marked tenant until its database answers.
      const search = (tenant: Tenant): Promise<void> =>
        this.#find(tenant).catch(() => markTenants(registry, [tenant.id]));
      if (!(await this.#each(['database'], search))) return;
      await registry.query({ text: `DELETE FROM ${silent} AND id = ANY ($1)`, values: [dead.map(({ id }) => id)] });
    } finally {
      this.#isFollowing = false;
    }
  }

  async #upgrade(): Promise<void> {
    const { registry } = this.host;
    const values = [OUTBOX_FORMATS.length];
    const behind = await registry.query({ text: 'SELECT FROM terrace.outbox_format WHERE format < $1', values });
    if (behind.length === 0) return;
    if (!(await this.#each(['schema', 'database'], (tenant) => this.outboxes.prepare(tenant)))) return;
    await registry.query({ text: 'UPDATE terrace.outbox_format SET format = greatest(format, $1)', values });
  }

  /** Visits one tenant of each database, and tells whether all went well. */
  async #each(modes: readonly TenantMode[], visit: (tenant: Tenant) => Promise<void>): Promise<boolean> {
    const oneOfEach = await this.host.registry.query<{ id: string }>({
      text: `SELECT DISTINCT ON (cluster_id, database_name) id FROM terrace.tenants
              WHERE mode = ANY ($1) AND provisioned_at IS NOT NULL AND (purge_at IS NULL OR purge_at > now())`,
      values: [modes],
    });
    let isWhole = true;
    for (const { id } of oneOfEach) {
      if (this.workers.stopping.aborted) return false;
      const tenant = await this.outboxes.find(id);
      try {
        if (tenant) await visit(tenant);
      } catch (err) {
        isWhole = false;
        this.host.logger.warn({ err, database: tenant?.databaseName }, 'an outbox could not be visited');
      }
    }
    return isWhole;
  }
}

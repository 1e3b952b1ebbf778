import { Injectable } from '@nestjs/common';
import { announceChange } from '#directory';
import { Host } from '#host';
import { Registry, Tenant, TierRow } from '#registry';
import { readTier } from '#tiers';
import { claimStorage, readStorage, recordMeasurement, type StorageClaim } from '#usage';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { Tiers } from '../tiers/tiers.ts';
import { Workers } from '../workers/workers.ts';
import { measureStorage } from './measure-storage.ts';

const PAUSE_MS = 1000;
const TENANTS_PER_ROUND = 5;
/** A tenant rests for this many times as long as it took to measure. */
const REST_FACTOR = 20;

/** Measures the storage of tenants that have written, a few at a time. Every worker takes part. */
@Injectable()
export class StorageWatch {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly tiers: Tiers,
    private readonly workers: Workers,
  ) {
    workers.repeat('measuring storage', PAUSE_MS, () => this.#round());
  }

  async #round(): Promise<void> {
    const tiers = (await this.registry.entities.find(TierRow)).map(readTier);
    for (const claim of await claimStorage(this.registry, tiers, TENANTS_PER_ROUND)) {
      if (this.workers.stopping.aborted) return;
      // The claim stays, so the tenant is tried again when it runs out.
      await this.#visit(claim).catch((err: unknown) => {
        this.host.logger.warn({ err, tenantId: claim.tenantId }, 'storage could not be measured yet');
      });
    }
  }

  async #visit(claim: StorageClaim): Promise<void> {
    const where = { id: claim.tenantId };
    const measured = await this.registry.entities.findOneBy(Tenant, where);
    if (!measured) return;
    const began = performance.now();
    const sizes = await measureStorage(this.stores.admin(measured));
    const restMs = (performance.now() - began) * REST_FACTOR;

    // With the tenant and its tier locked, a runtime hears of the figure either from here or with the new limit.
    await this.registry.transaction(async (session) => {
      const tenant = await session.entities.findOne(Tenant, { where, lock: { mode: 'for_no_key_update' } });
      if (!tenant) return;
      const max = (await this.tiers.hold(session, tenant.tier)).limits.storageBytes ?? Infinity;
      const wasOverLimit = (await readStorage(session, tenant.id)).storageBytes > max;
      const isOverLimit = sizes.rowBytes > max;
      await recordMeasurement(session, claim, { ...sizes, isOverLimit, restMs });
      if (isOverLimit !== wasOverLimit) await announceChange(session, tenant.id);
    });
  }
}

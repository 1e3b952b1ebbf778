import { Inject, Injectable } from '@nestjs/common';
import { IsNull, LessThan, Not, type FindOptionsWhere } from 'typeorm';
import { Host } from '#host';
import { Problem } from '#problem';
import { Registry, Tenant, type Operation } from '#registry';
import { SYSTEM_FORMAT, type Upgrade } from '#system-tables';
import type { Caller } from '../api/caller.ts';
import { Operations } from '../operations/operations.ts';
import { Workers } from '../workers/workers.ts';
import { requireIdle } from './fleets.ts';
import { DEFAULT_CONCURRENCY } from './limits.ts';
import { latestRollout, lockFleet } from './rollout-rows.ts';
import { Rollouts, type Pacing } from './rollouts.ts';
import { requireRuntimesFor } from './runtime-formats.ts';
import { KNOWN_UPGRADES } from './tenant-visits.ts';
import { DEFAULT_WAVES } from './waves.ts';

const LOOK_MS = 30_000;

/** Brings Terrace's own tables in all tenants to the format of this release, as a rollout that belongs to no fleet. */
@Injectable()
export class Upgrader {
  readonly format: number;

  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly rollouts: Rollouts,
    private readonly operations: Operations,
    workers: Workers,
    @Inject(KNOWN_UPGRADES) upgrades: readonly Upgrade[],
  ) {
    this.format = upgrades.at(-1)?.format ?? SYSTEM_FORMAT;
    workers.repeat('looking for tenants to upgrade', LOOK_MS, () => this.startIfDue());
  }

  async start(pacing: Pacing, caller: Caller): Promise<Operation> {
    const operation = await this.registry.transaction(async (session) => {
      await lockFleet(session, null);
      const latest = await latestRollout(session, null);
      requireIdle(latest);
      await requireRuntimesFor(session, this.format);
      if (latest?.status === 'paused') await this.rollouts.abandon(session, latest);
      const tenants = await session.entities.find(Tenant, {
        select: { id: true, format: true },
        where: this.outdated(),
        order: { slug: 'ASC' },
      });
      const baseVersion = tenants.reduce((lowest, { format }) => Math.min(lowest, format), this.format);
      const change = { kind: 'upgrade' as const, version: this.format, baseVersion, schemaHash: null, allow: [] };
      const tenantIds = tenants.map(({ id }) => id);
      return this.rollouts.record(session, { ...pacing, fleet: null, change, tenantIds }, caller);
    });
    this.operations.dispatch(operation);
    return operation;
  }

  /** An upgrade to this format that was stopped, or that failed somewhere, waits for the operator. */
  private async startIfDue(): Promise<void> {
    if (!(await this.registry.entities.existsBy(Tenant, this.outdated()))) return;
    const latest = await latestRollout(this.registry, null);
    if (latest && latest.version >= this.format && (latest.status !== 'succeeded' || latest.operationId)) return;
    try {
      await this.start(
        { waves: DEFAULT_WAVES, concurrency: DEFAULT_CONCURRENCY, maxFailures: 0 },
        { kind: 'operator' },
      );
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.host.logger.info({ reason: error.message }, 'the upgrade of tenants is waiting');
    }
  }

  private outdated(): FindOptionsWhere<Tenant> {
    return { format: LessThan(this.format), provisionedAt: Not(IsNull()), status: Not('deleting') };
  }
}

import { setTimeout as pause } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { Host } from '#host';
import { toProblem } from '#http';
import { PACE, upgradeTables, type Target } from '#migrate';
import { Problem } from '#problem';
import { explainOutage, MoveCopy, Registry, Rollout, Tenant } from '#registry';
import type { Upgrade } from '#system-tables';
import { Deployer } from '../deployments/deployer.ts';
import { errorOf } from '../operations/operation-rows.ts';
import { advance } from './advance.ts';
import { Fleets } from './fleets.ts';
import type { Visit } from './rollout-rows.ts';

export const KNOWN_UPGRADES = Symbol('KNOWN_UPGRADES');

/** A lost connection may pass, and so may the turn of a dead worker whose last statement has yet to end. */
const ATTEMPTS = 4;
const RETRY_MS = 500;
const LONGEST_RETRY_MS = 4000;
/** A restart or a failover is waited out for as long as a single deploy would, and once for all of a cluster's tenants. */
const OUTAGE_MS = 180_000;

/** Rejects only when `signal` has aborted. Whatever else goes wrong is that tenant's outcome. */
export type Visitor = (tenant: Tenant) => Promise<Visit>;

type Work = (target: Target, tenant: Tenant) => Promise<Pick<Visit, 'fleetVersion' | 'format'>>;

/** What a rollout does to one tenant. */
@Injectable()
export class TenantVisits {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly deployer: Deployer,
    private readonly fleets: Fleets,
    @Inject(KNOWN_UPGRADES) private readonly upgrades: readonly Upgrade[],
  ) {}

  async visitorFor(rollout: Rollout, signal: AbortSignal): Promise<Visitor> {
    const work = rollout.fleet === null ? this.upgrading(rollout) : await this.advancing(rollout, rollout.fleet);
    const outages = new Map<string, number>();
    return (tenant) => this.visit(tenant, work, signal, outages);
  }

  /** An error as a tenant's owner may see it. */
  explain(error: unknown, tenant: Tenant): Problem {
    const problem = toProblem(explainOutage(error), this.host.config);
    const level = problem.status === 503 ? 'warn' : 'error';
    if (problem.status >= 500) this.host.logger[level]({ err: error, tenant: tenant.slug }, 'rollout error');
    return problem;
  }

  private async advancing(rollout: Rollout, fleet: string): Promise<Work> {
    const history = await this.fleets.history(fleet);
    return async (target, member) => {
      await advance({ target, member, history, to: rollout, actor: rollout.actor }, async (fleetVersion) => {
        await this.registry.entities.update(Tenant, { id: member.id }, { fleetVersion });
        member.fleetVersion = fleetVersion;
      });
      return { fleetVersion: rollout.version };
    };
  }

  private upgrading({ version: format }: Rollout): Work {
    const upgrades = this.upgrades.filter((upgrade) => upgrade.format <= format);
    if (upgrades.at(-1)?.format !== format) {
      throw new Problem('unavailable', `This worker does not know format ${format}. Upgrade all workers.`);
    }
    return async (target, { login }) => {
      await upgradeTables(target, login, upgrades);
      return { format };
    };
  }

  /** `outages` has, by cluster, since when no visit there has got through. */
  private async visit(tenant: Tenant, work: Work, signal: AbortSignal, outages: Map<string, number>): Promise<Visit> {
    const started = performance.now();
    let version: number | undefined;
    // Runtimes are told of many tenants at once, afterwards.
    const publish = async (published: number): Promise<void> => {
      version = published;
    };
    const ended = (outcome: Omit<Visit, 'tenantId'>): Visit => {
      return { tenantId: tenant.id, version, durationMs: Math.round(performance.now() - started), ...outcome };
    };
    for (let attempt = 1; ; attempt++) {
      try {
        const reached = await this.deployer.withTarget(tenant, (target) =>
          work({ ...target, pace: PACE, signal, publish, publishesLater: true }, tenant),
        );
        outages.delete(tenant.clusterId);
        return ended({ status: 'succeeded', ...reached });
      } catch (error) {
        signal.throwIfAborted();
        const moving = await this.overtakenByMove(tenant);
        if (moving) {
          await pause(RETRY_MS, undefined, { signal });
          return this.visit(moving, work, signal, outages);
        }
        const problem = this.explain(error, tenant);
        if (await this.isDeleted(tenant)) return ended({ status: 'skipped', error: errorOf(problem) });
        const passing = problem.status === 503 || problem.code === 'operation_in_progress';
        if (problem.status === 503 && !outages.has(tenant.clusterId)) outages.set(tenant.clusterId, started);
        const since = Math.min(started, outages.get(tenant.clusterId) ?? started);
        const mayReturn = problem.status === 503 && performance.now() - since < OUTAGE_MS;
        if (!mayReturn && (!passing || attempt >= ATTEMPTS))
          return ended({ status: 'failed', error: errorOf(problem) });
      }
      await pause(Math.min(RETRY_MS * 2 ** attempt, LONGEST_RETRY_MS), undefined, { signal });
    }
  }

  /** The tenant as it is now, if a move has its turn or has taken it elsewhere. A rollout waits for that, however long. */
  private async overtakenByMove({ id, namespace }: Tenant): Promise<Tenant | undefined> {
    const { entities } = this.registry;
    const isMoving = await entities.existsBy(MoveCopy, { tenantId: id, stage: 'arriving' });
    const tenant = await entities.findOneBy(Tenant, { id });
    return tenant && (isMoving || tenant.namespace !== namespace) ? tenant : undefined;
  }

  /** A deleted tenant is kept up to date in case it is restored, but it holds no rollout up. */
  private async isDeleted({ id }: Tenant): Promise<boolean> {
    const tenant = await this.registry.entities.findOneBy(Tenant, { id });
    return !tenant || tenant.status === 'deleting';
  }
}

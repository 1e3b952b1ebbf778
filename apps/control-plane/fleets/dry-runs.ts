import { Injectable } from '@nestjs/common';
import { IsNull, Not } from 'typeorm';
import { inParallel } from '#fair-queue';
import { planDeploy, RISKS, type Blocker } from '#migrate';
import { Problem } from '#problem';
import { Fleet, Registry, Tenant } from '#registry';
import { Deployer } from '../deployments/deployer.ts';
import type { WorkContext } from '../operations/operation-kind.ts';
import { errorOf } from '../operations/operation-rows.ts';
import { viewError } from '../operations/operation-view.ts';
import { Operations } from '../operations/operations.ts';
import { rehearse } from './advance.ts';
import { Fleets } from './fleets.ts';
import { DRY_RUN, type DryRunInput } from './kinds.ts';
import { REPORTED_TENANTS } from './limits.ts';
import { latestRollout } from './rollout-rows.ts';
import { dryRunView, summarise, type DryRunView } from './rollout-views.ts';
import { TenantVisits } from './tenant-visits.ts';

const PROGRESS_MS = 250;

/** Checks a schema against the rows of every member, and changes nothing. */
@Injectable()
export class DryRuns {
  constructor(
    private readonly registry: Registry,
    private readonly fleets: Fleets,
    private readonly deployer: Deployer,
    private readonly visits: TenantVisits,
    operations: Operations,
  ) {
    operations.handleWide(DRY_RUN, (context) => this.run(context));
  }

  private async run({ id, input, actor, signal, progress }: WorkContext<DryRunInput>): Promise<DryRunView> {
    const { entities } = this.registry;
    const fleet = await entities.findOneBy(Fleet, { id: input.fleetId });
    if (!fleet) throw new Problem('not_found', 'The fleet has been deleted.');
    const version = ((await latestRollout(this.registry, fleet.name))?.version ?? 0) + 1;
    const to = { id, kind: 'deploy', version, baseVersion: fleet.version, schemaHash: input.schemaHash, allow: [] };
    const history = (await this.fleets.history(fleet.name)).with(to);
    const plan = summarise(planDeploy(await history.schemaAt(fleet.version), await history.schemaAt(version)));
    const members = await entities.find(Tenant, {
      where: { fleet: fleet.name, fleetVersion: Not(IsNull()), status: Not('deleting') },
      order: { slug: 'ASC' },
    });

    const requires = new Set(plan.requires);
    const blocked: { slug: string; version: number; blockers: readonly Blocker[]; error: object | null }[] = [];
    const total = members.length;
    let [done, behind, reportedAt] = [0, 0, 0];
    const check = async (member: Tenant): Promise<void> => {
      const { slug } = member;
      try {
        const next = await this.deployer.withTarget(member, (target) =>
          rehearse({ target, member, history, to, actor }),
        );
        const { blockers } = next.outcome;
        for (const risk of next.outcome.requires) requires.add(risk);
        if (blockers.length > 0) blocked.push({ slug, version: next.version, blockers, error: null });
        else if (next.version !== version) behind++;
      } catch (error) {
        blocked.push({ slug, version, blockers: [], error: viewError(errorOf(this.visits.explain(error, member))) });
      }
      done++;
      if (Date.now() - reportedAt < PROGRESS_MS) return;
      reportedAt = Date.now();
      await progress({ message: 'Checking the rows', done, total });
    };
    await inParallel(members, input.concurrency, check, () => !signal.aborted);
    signal.throwIfAborted();

    return dryRunView.parse({
      status: 'planned',
      ...plan,
      warnings: [...input.warnings, ...plan.warnings],
      requires: RISKS.filter((risk) => requires.has(risk)),
      total,
      ready: total - blocked.length - behind,
      blocked: blocked.length,
      behind,
      blockedTenants: blocked.toSorted((one, other) => (one.slug < other.slug ? -1 : 1)).slice(0, REPORTED_TENANTS.max),
    });
  }
}

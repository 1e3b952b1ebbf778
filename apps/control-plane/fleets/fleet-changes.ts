import { Injectable } from '@nestjs/common';
import { IsNull, MoreThan, Not } from 'typeorm';
import { planDeploy, RISKS, type Risk } from '#migrate';
import { invalidFields, Problem } from '#problem';
import { Fleet, Registry, Tenant, type Operation, type Rollout } from '#registry';
import type { Schema } from '#schema';
import { actorOf, type Caller } from '../api/caller.ts';
import { Deployer } from '../deployments/deployer.ts';
import { Operations } from '../operations/operations.ts';
import { rehearse } from './advance.ts';
import { Fleets, holdFleet, requireIdle } from './fleets.ts';
import { latestRollout } from './rollout-rows.ts';
import { summarise, type PlanSummary } from './rollout-views.ts';
import { Rollouts, type NewRollout, type Pacing } from './rollouts.ts';

export interface ChangeOptions extends Pacing {
  readonly allow: Risk[];
  /** Slugs of the members that make up a first wave, before the others. */
  readonly canaries?: readonly string[];
}

type Change = NewRollout['change'];

/** Makes a fleet's next version, and the rollout that takes it to the members. */
@Injectable()
export class FleetChanges {
  constructor(
    private readonly registry: Registry,
    private readonly fleets: Fleets,
    private readonly rollouts: Rollouts,
    private readonly deployer: Deployer,
    private readonly operations: Operations,
  ) {}

  /** The schema's source must be in the registry. */
  async deploy(fleet: Fleet, schema: Schema, options: ChangeOptions, caller: Caller): Promise<Operation> {
    const latest = await latestRollout(this.registry, fleet.name);
    requireIdle(latest);
    if (latest?.status === 'paused') {
      const detail = `The rollout ${latest.id} is paused. Resume it, cancel it or roll it back.`;
      throw new Problem('operation_in_progress', detail, { extensions: { rollout: latest.id } });
    }
    const history = await this.fleets.history(fleet.name);
    requireAllowed(summarise(planDeploy(await history.schemaAt(fleet.version), schema)), options.allow);
    const change = { kind: 'deploy', baseVersion: fleet.version, schemaHash: schema.hash } as const;
    return this.begin(fleet, { ...change, version: (latest?.version ?? 0) + 1, allow: options.allow }, options, caller);
  }

  /** Without `version`, to the schema that came before the rollout's own. */
  async rollBack(
    fleet: Fleet,
    rollout: Rollout,
    { version, ...options }: ChangeOptions & { readonly version?: number },
    caller: Caller,
  ): Promise<Operation> {
    const latest = await latestRollout(this.registry, fleet.name);
    if (latest?.id !== rollout.id) throw new Problem('invalid_state', 'Only the latest rollout can be rolled back.');
    requireIdle(latest);
    const history = await this.fleets.history(fleet.name);
    const earlier = history.line(latest.baseVersion);
    const base = earlier.find((each) => (version ? each.version === version : each.schemaHash !== latest.schemaHash));
    if (!base) {
      const known = earlier.map((each) => each.version).join(', ');
      const detail = known
        ? `The fleet can go back to these versions only: ${known}.`
        : 'The fleet has no earlier version.';
      throw new Problem('invalid_state', detail);
    }
    const change: Change = {
      kind: 'rollback',
      version: latest.version + 1,
      baseVersion: base.version,
      schemaHash: base.schemaHash,
      allow: options.allow,
    };
    await this.requireRevertible(fleet, change, caller);
    return this.begin(fleet, change, options, caller);
  }

  /** A rollback's steps depend on what a tenant has kept, so a member that is furthest ahead stands in for all. */
  private async requireRevertible({ name }: Fleet, change: Change, caller: Caller): Promise<void> {
    const member = await this.registry.entities.findOne(Tenant, {
      where: { fleet: name, fleetVersion: MoreThan(change.baseVersion), status: Not('deleting') },
      order: { fleetVersion: 'DESC', slug: 'ASC' },
    });
    if (!member) return;
    const to = { ...change, id: 'rehearsal' };
    const history = (await this.fleets.history(name)).with(to);
    const { outcome } = await this.deployer.withTarget(member, (target) =>
      rehearse({ target, member, history, to, actor: actorOf(caller) }),
    );
    requireAllowed(summarise(outcome), change.allow);
  }

  private async begin(known: Fleet, change: Change, options: ChangeOptions, caller: Caller): Promise<Operation> {
    const operation = await this.registry.transaction(async (session) => {
      const fleet = await holdFleet(session, known);
      const latest = await latestRollout(session, fleet.name);
      requireIdle(latest);
      if (fleet.version !== known.version || (latest?.version ?? 0) !== change.version - 1) {
        throw new Problem('conflict', `Another rollout changed ${fleet.name} meanwhile. Look at it, and try again.`);
      }
      if (latest?.status === 'paused') await this.rollouts.abandon(session, latest);
      // Members that join from now on must not be given what is being taken back.
      if (change.kind === 'rollback')
        await session.entities.update(Fleet, { id: fleet.id }, { version: change.version });
      const members = await session.entities.find(Tenant, {
        select: { id: true, slug: true, status: true },
        where: { fleet: fleet.name, fleetVersion: Not(IsNull()) },
        order: { slug: 'ASC' },
      });
      const canaries = new Set(options.canaries);
      const waves = canaries.size > 0 ? [canaries.size, ...options.waves] : options.waves;
      return this.rollouts.record(
        session,
        { ...options, fleet, change, waves, tenantIds: lineUp(members, canaries) },
        caller,
      );
    });
    this.operations.dispatch(operation);
    return operation;
  }
}

/** A tenant that serves no requests makes a poor canary, so those come last. */
function lineUp(members: readonly Tenant[], canaries: ReadonlySet<string>): string[] {
  const slugs = new Set(members.map(({ slug }) => slug));
  const stranger = [...canaries].find((slug) => !slugs.has(slug));
  if (stranger !== undefined) {
    throw invalidFields([
      { field: 'canaries', code: 'not_found', message: `"${stranger}" is not a member of the fleet` },
    ]);
  }
  const rank = ({ slug, status }: Tenant): number => (canaries.has(slug) ? 0 : status === 'active' ? 1 : 2);
  return members.toSorted((one, other) => rank(one) - rank(other)).map(({ id }) => id);
}

/** Whether a step is slow depends on a tenant's rows, so that risk is left to each. */
function requireAllowed(plan: PlanSummary, allow: readonly string[]): void {
  const requires = RISKS.filter((risk) => risk !== 'slow' && plan.requires.includes(risk));
  const refused = plan.steps.find(({ risk }) => requires.some((each) => each === risk) && !allow.includes(risk));
  if (!refused) return;
  const detail = `The step "${refused.summary}" is ${refused.risk}. Nothing was changed. To go ahead, allow ${plan.requires.join(', ')}.`;
  throw new Problem('risk_not_allowed', detail, { extensions: { ...plan } });
}

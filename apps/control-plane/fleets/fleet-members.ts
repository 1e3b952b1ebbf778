import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { deploy, PACE, RISKS, type Risk, type Target } from '#migrate';
import { Problem } from '#problem';
import { Fleet, Registry, Tenant, type RegistrySession } from '#registry';
import { Deployer } from '../deployments/deployer.ts';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { viewTenant, type TenantView } from '../tenants/tenant-view.ts';
import { Fleets, holdFleet, requireIdle } from './fleets.ts';
import { JOIN, type JoinInput } from './kinds.ts';
import { enrolLast, latestRollout, lockFleet } from './rollout-rows.ts';

/** How tenants come into a fleet and leave it. */
@Injectable()
export class FleetMembers {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly fleets: Fleets,
    private readonly deployer: Deployer,
    operations: Operations,
  ) {
    operations.handle(JOIN, (context) => this.join(context));
  }

  /** For a tenant that is being provisioned. It has no rows and no clients, so nothing is a risk. */
  async admitNew(context: OperationContext<unknown>, name: string): Promise<void> {
    const fleet = await this.registry.entities.findOneByOrFail(Fleet, { name });
    const isBehind = context.tenant.fleetVersion === null && fleet.version > 0;
    await this.admit(context, fleet, RISKS, isBehind ? fleet.version : undefined);
  }

  /** The tenant keeps the schema that it has. */
  leave({ id, fleet }: Tenant): Promise<void> {
    return this.registry.transaction(async (session) => {
      if (fleet === null) return;
      await lockFleet(session, fleet);
      const latest = await latestRollout(session, fleet);
      requireIdle(latest);
      await session.entities.update(Tenant, { id, fleet }, { fleet: null, fleetVersion: null, fleetJoinedAt: null });
      await session.query({
        text: `DELETE FROM terrace.rollout_tenants WHERE rollout_id = $1 AND tenant_id = $2 AND status <> 'succeeded'`,
        values: [latest?.id, id],
      });
    });
  }

  private async join(context: OperationContext<JoinInput>): Promise<TenantView> {
    const { tenant, input } = context;
    if (tenant.fleet === null) await this.admit(context, { name: input.fleet, id: input.fleetId }, input.allow);
    else if (tenant.fleet !== input.fleet) {
      throw new Problem('invalid_state', `${tenant.slug} is in the fleet ${tenant.fleet}. It must leave that first.`);
    }
    return viewTenant(await this.registry.entities.findOneByOrFail(Tenant, { id: tenant.id }), this.host.config);
  }

  /**
   * The deploy is too long to hold the fleet's lock for, so it is made again if a rollout ended meanwhile. `due` is the
   * version to begin with, if the caller has just read it.
   */
  private async admit(
    { id, tenant, actor, signal }: OperationContext<unknown>,
    fleet: Pick<Fleet, 'name' | 'id'>,
    allow: readonly Risk[],
    due?: number,
  ): Promise<void> {
    const enter = (reached?: number): Promise<number | undefined> =>
      this.registry.transaction((session) => this.enter(session, tenant.id, fleet, reached));
    for (let version = due ?? (await enter()); version !== undefined; version = await enter(version)) {
      const schema = await (await this.fleets.history(fleet.name)).schemaAt(version);
      await this.deployer.withTarget(tenant, (target) =>
        deploy({ ...target, ...unannounced(tenant), pace: PACE, signal }, schema, {
          id: `${id}.${version}`,
          allow,
          actor,
        }),
      );
    }
  }

  /** Makes the tenant a member if it has the fleet's version. Otherwise it gives that version. */
  private async enter(
    session: RegistrySession,
    id: string,
    fleet: Pick<Fleet, 'name' | 'id'>,
    reached: number | undefined,
  ): Promise<number | undefined> {
    const { name, version } = await holdFleet(session, fleet);
    const { fleet: joined, fleetVersion } = await session.entities.findOneByOrFail(Tenant, { id });
    if (joined === name && fleetVersion !== null) return undefined;
    if (version > 0 && version !== reached) return version;
    await session.entities.update(Tenant, { id }, { fleet: name, fleetVersion: version, fleetJoinedAt: new Date() });
    const latest = await latestRollout(session, name);
    if (latest && latest.version > version) await enrolLast(session, latest.id, id);
    return undefined;
  }
}

/** No runtime serves a tenant that is being provisioned. Its activation records the version, and announces it. */
function unannounced({ status }: Tenant): Partial<Pick<Target, 'publish' | 'publishesLater'>> {
  return status === 'provisioning' ? { publish: () => Promise.resolve(), publishesLater: true } : {};
}

import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Host } from '#host';
import { Problem } from '#problem';
import { type Fleet, Membership, Operation, Registry, Tenant, violates, type TenantMode } from '#registry';
import { isOperator, type Caller } from '../api/caller.ts';
import { chooseCluster } from '../clusters/choose-cluster.ts';
import { holdFleet } from '../fleets/fleets.ts';
import type { OperationKind } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { PROVISION, PURGE } from '../provisioning/kinds.ts';
import { place } from '../provisioning/placement.ts';
import { Tiers } from '../tiers/tiers.ts';
import { TenantChanges } from './tenant-changes.ts';

export interface NewTenant {
  /** A new one unless given. */
  readonly id?: string | undefined;
  readonly slug: string;
  readonly name: string;
  readonly mode: TenantMode;
  readonly tier: string;
  /** Chosen by capacity unless given. */
  readonly cluster: string | undefined;
  readonly fleet: Fleet | undefined;
}

/** The operation that gives a new tenant its tables, and makes it active. */
export interface Origin {
  readonly kind: OperationKind<unknown, unknown>;
  readonly input: unknown;
}

type Transition = Partial<Pick<Tenant, 'status' | 'suspendedBy' | 'purgeAt'>>;

/** Every change of a tenant's status that a caller can ask for. Asking for the present state changes nothing. */
@Injectable()
export class TenantLifecycle {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly operations: Operations,
    private readonly changes: TenantChanges,
    private readonly tiers: Tiers,
  ) {}

  /** The tenant, its owner and the operation that provisions it commit together. */
  async create(
    { id = randomUUID(), cluster, fleet, ...given }: NewTenant,
    caller: Caller,
    { kind, input }: Origin = { kind: PROVISION, input: null },
  ): Promise<Operation> {
    try {
      const operation = await this.registry.transaction(async (session) => {
        const { entities } = session;
        await this.tiers.admitTenant(session, given, caller.kind === 'account' ? caller.id : undefined);
        if (fleet) await holdFleet(session, fleet);
        const chosen = await chooseCluster(session, cluster);
        const placement = await place(session, this.host.vault, chosen, { id, mode: given.mode });
        await entities.insert(Tenant, {
          id,
          status: 'provisioning',
          fleet: fleet?.name ?? null,
          ...given,
          ...placement,
        });
        if (caller.kind === 'account') {
          await entities.insert(Membership, { tenantId: id, accountId: caller.id, role: 'owner' });
        }
        return this.operations.record(session, kind, { tenantId: id, input, caller });
      });
      this.operations.dispatch(operation);
      return operation;
    } catch (error) {
      if (!violates(error, 'tenants_slug_key')) throw error;
      throw new Problem(
        'already_exists',
        `The slug "${given.slug}" is taken. A deleted tenant keeps its slug until it is purged.`,
        {
          errors: [{ field: 'slug', code: 'taken', message: 'is taken' }],
        },
      );
    }
  }

  suspend(id: string, caller: Caller): Promise<Tenant> {
    return this.transition(id, (tenant) => {
      requireStatus(tenant, ['active', 'suspended'], 'suspended');
      return { status: 'suspended', suspendedBy: isOperator(caller) ? 'operator' : (tenant.suspendedBy ?? 'owner') };
    });
  }

  resume(id: string, caller: Caller): Promise<Tenant> {
    return this.transition(id, (tenant) => {
      requireStatus(tenant, ['active', 'suspended'], 'resumed');
      requireNoHold(tenant, caller, 'resume');
      return { status: 'active', suspendedBy: null };
    });
  }

  /** A tenant that never came to exist has nothing to wait for. */
  delete(id: string): Promise<Tenant> {
    return this.transition(id, (tenant) => {
      requireStatus(tenant, ['active', 'suspended', 'failed', 'deleting'], 'deleted');
      const graceMs = tenant.provisionedAt ? this.host.config.deleteGraceSeconds * 1000 : 0;
      return { status: 'deleting', purgeAt: tenant.purgeAt ?? new Date(Date.now() + graceMs) };
    });
  }

  async restore(id: string): Promise<Tenant> {
    return this.changes.apply(id, async ({ entities }, tenant) => {
      requireStatus(tenant, ['deleting', 'active', 'suspended'], 'restored');
      // Whoever starts a purge holds the same lock, so this holds even if the two clocks disagree.
      const isPurging = await entities.existsBy(Operation, { tenantId: id, kind: PURGE.name });
      if (isPurging || (tenant.purgeAt && tenant.purgeAt <= new Date())) {
        throw new Problem('invalid_state', `The grace period of ${tenant.slug} is over, and it is being purged.`);
      }
      const restored: Transition = { status: tenant.suspendedBy ? 'suspended' : 'active', purgeAt: null };
      await entities.update(Tenant, { id }, restored);
      return Object.assign(tenant, restored);
    });
  }

  /** Deletes with no grace period. */
  async purge(id: string, caller: Caller): Promise<Operation> {
    const operation = await this.changes.apply(id, async (session, tenant) => {
      requireStatus(tenant, ['active', 'suspended', 'failed', 'deleting'], 'purged');
      requireNoHold(tenant, caller, 'purge');
      await session.entities.update(Tenant, { id }, { status: 'deleting', purgeAt: new Date() });
      const underWay = await session.entities.findOneBy(Operation, {
        tenantId: id,
        kind: PURGE.name,
        finishedAt: IsNull(),
      });
      return underWay ?? this.operations.record(session, PURGE, { tenantId: id, input: null, caller });
    });
    this.operations.dispatch(operation);
    return operation;
  }

  private transition(id: string, decide: (tenant: Tenant) => Transition): Promise<Tenant> {
    return this.changes.apply(id, async ({ entities }, tenant) => {
      const change = decide(tenant);
      await entities.update(Tenant, { id }, change);
      return Object.assign(tenant, change);
    });
  }
}

function requireStatus({ slug, status }: Tenant, allowed: readonly Tenant['status'][], done: string): void {
  if (allowed.includes(status)) return;
  const advice = status === 'deleting' ? ' Restore it first.' : '';
  throw new Problem('invalid_state', `${slug} cannot be ${done} while its status is ${status}.${advice}`);
}

export function requireNoHold({ slug, suspendedBy }: Tenant, caller: Caller, verb: string): void {
  if (suspendedBy === 'operator' && !isOperator(caller)) {
    throw new Problem('forbidden', `The operator suspended ${slug}, and only the operator can ${verb} it.`);
  }
}

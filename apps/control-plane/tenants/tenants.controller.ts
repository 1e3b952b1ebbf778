import { Controller } from '@nestjs/common';
import { In, MoreThan } from 'typeorm';
import { z } from 'zod';
import { Host } from '#host';
import { Problem } from '#problem';
import { MEMBER_ROLES, Membership, Registry, Tenant, TENANT_MODES, TENANT_STATUSES, type MemberRole } from '#registry';
import { FREE, UNLIMITED } from '#tiers';
import { isOperator, type Caller } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { displayName } from '../api/fields.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { visibleTenantIds } from '../api/visibility.ts';
import { FleetMembers } from '../fleets/fleet-members.ts';
import { Fleets } from '../fleets/fleets.ts';
import { JOIN } from '../fleets/kinds.ts';
import { allow, fleetName } from '../fleets/rollout-fields.ts';
import { Operations } from '../operations/operations.ts';
import { tierName } from '../tiers/tier-fields.ts';
import { Tiers } from '../tiers/tiers.ts';
import { slug } from './slug.ts';
import { TenantChanges } from './tenant-changes.ts';
import { TenantLifecycle } from './tenant-lifecycle.ts';
import { tenantView, viewTenant, type TenantView } from './tenant-view.ts';

const withRole = tenantView.extend({ role: z.enum(MEMBER_ROLES).describe("The caller's.") });

const createTenant = endpoint({
  method: 'POST',
  path: '/tenants',
  summary: 'Create a tenant',
  access: 'caller',
  body: z.object({
    slug,
    mode: z.enum(TENANT_MODES).default('schema'),
    name: displayName.optional(),
    fleet: fleetName.optional(),
    tier: tierName.optional(),
    cluster: z.string().optional(),
  }),
  long: true,
  status: 201,
  output: tenantView,
});

const listTenants = endpoint({
  method: 'GET',
  path: '/tenants',
  summary: 'List tenants by slug',
  access: 'caller',
  query: pageQuery.extend({
    search: z.string().optional(),
    status: z.enum(TENANT_STATUSES).optional(),
    mode: z.enum(TENANT_MODES).optional(),
    tier: z.string().optional(),
    fleet: z.string().optional(),
    cluster: z.string().optional(),
  }),
  output: pageOf(withRole),
});

const getTenant = endpoint({
  method: 'GET',
  path: '/tenants/:slug',
  summary: 'Show a tenant',
  access: 'viewer',
  anyStatus: true,
  output: withRole,
});

const updateTenant = endpoint({
  method: 'PATCH',
  path: '/tenants/:slug',
  summary: "Change a tenant's name or tier, or make it join or leave a fleet",
  access: 'admin',
  body: z.object({ name: displayName.optional(), tier: tierName.optional(), fleet: fleetName.nullish(), allow }),
  long: true,
  output: tenantView,
});

@Controller()
export class TenantsController {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly lifecycle: TenantLifecycle,
    private readonly changes: TenantChanges,
    private readonly operations: Operations,
    private readonly fleets: Fleets,
    private readonly members: FleetMembers,
    private readonly tiers: Tiers,
  ) {}

  @Endpoint(createTenant)
  async create(call: Call<typeof createTenant>): Promise<unknown> {
    const { caller, body } = call;
    if (caller.kind === 'service') throw new Problem('forbidden', 'A service key cannot create tenants.');
    requireOperatorFor(caller, { tier: body.tier, cluster: body.cluster });
    const operation = await this.lifecycle.create(
      {
        slug: body.slug,
        mode: body.mode,
        name: body.name ?? body.slug,
        tier: body.tier ?? (isOperator(caller) ? UNLIMITED : FREE).name,
        cluster: body.cluster,
        fleet: body.fleet === undefined ? undefined : await this.fleets.find(caller, body.fleet),
      },
      caller,
    );
    call.subject.tenantId = operation.tenantId ?? undefined;
    return this.operations.answer(call, operation);
  }

  @Endpoint(listTenants)
  async list(call: Call<typeof listTenants>): Promise<Page<TenantView>> {
    const { search, status, mode, tier, fleet, cluster, limit, count } = call.query;
    const matching = this.registry.entities.createQueryBuilder(Tenant, 'tenant').where({
      id: visibleTenantIds(call.caller),
      ...(status && { status }),
      ...(mode && { mode }),
      ...(tier !== undefined && { tier }),
      ...(fleet !== undefined && { fleet }),
    });
    if (cluster !== undefined) {
      matching.andWhere('tenant.clusterId = (SELECT id FROM terrace.clusters WHERE name = :cluster)', { cluster });
    }
    if (search) {
      const found = 'strpos(tenant.slug, lower(:search)) > 0 OR strpos(lower(tenant.name), lower(:search)) > 0';
      matching.andWhere(`(${found})`, { search });
    }
    const total = count ? await matching.getCount() : undefined;
    const rows = await matching
      .andWhere({ slug: MoreThan(readCursor(call) ?? '') })
      .orderBy('tenant.slug')
      .limit(limit + 1)
      .getMany();
    const roleIn = await this.rolesIn(call.caller, rows);
    const views = rows.map((row) => ({ ...viewTenant(row, this.host.config), role: roleIn(row) }));
    return toPage(call, views, (view) => view.slug, total);
  }

  @Endpoint(getTenant)
  get({ tenant, role }: Call<typeof getTenant>): z.output<typeof withRole> {
    return { ...viewTenant(tenant, this.host.config), role };
  }

  @Endpoint(updateTenant)
  async update(call: Call<typeof updateTenant>): Promise<unknown> {
    const { caller, role, body } = call;
    const { id } = call.tenant;
    requireOperatorFor(caller, { tier: body.tier });
    if (body.fleet !== undefined && role !== 'owner') {
      throw new Problem('forbidden', "Only a tenant's owner may make it join or leave a fleet.");
    }
    const fleet = body.fleet ? await this.fleets.find(caller, body.fleet) : undefined;
    if (body.fleet === null) await this.members.leave(call.tenant);
    const view = await this.changes.apply(id, async (session, tenant) => {
      if (body.tier !== undefined) await this.tiers.hold(session, body.tier);
      const change = { name: body.name ?? tenant.name, tier: body.tier ?? tenant.tier };
      await session.entities.update(Tenant, { id }, change);
      return viewTenant(Object.assign(tenant, change), this.host.config);
    });
    if (!fleet) return view;
    const input = { fleet: fleet.name, fleetId: fleet.id, allow: body.allow };
    return this.operations.answer(call, await this.operations.start(JOIN, { tenantId: id, input, caller }));
  }

  /** For tenants that the caller can see. */
  private async rolesIn(caller: Caller, tenants: readonly Tenant[]): Promise<(tenant: Tenant) => MemberRole> {
    if (isOperator(caller)) return () => 'owner';
    if (caller.kind !== 'account') return () => 'admin';
    const tenantId = In(tenants.map(({ id }) => id));
    const memberships = await this.registry.entities.findBy(Membership, { accountId: caller.id, tenantId });
    const roles = new Map(memberships.map((each) => [each.tenantId, each.role]));
    return ({ id }) => roles.get(id) ?? 'viewer';
  }
}

export function requireOperatorFor(caller: Caller, fields: Record<string, unknown>): void {
  const given = Object.keys(fields).find((field) => fields[field] !== undefined);
  if (given && !isOperator(caller)) throw new Problem('forbidden', `Only the operator may set ${given}.`);
}

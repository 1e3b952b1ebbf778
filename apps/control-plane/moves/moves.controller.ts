import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Cluster, Registry, TENANT_MODES } from '#registry';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { displayName } from '../api/fields.ts';
import { unknownCluster } from '../clusters/choose-cluster.ts';
import { Operations } from '../operations/operations.ts';
import { slug } from '../tenants/slug.ts';
import { requireNoHold, TenantLifecycle } from '../tenants/tenant-lifecycle.ts';
import { requireOperatorFor } from '../tenants/tenants.controller.ts';
import { Tiers } from '../tiers/tiers.ts';
import { CLONE, cloneView, MOVE, moveView, type CloneInput } from './kinds.ts';

const place = z.object({ mode: z.enum(TENANT_MODES).optional(), cluster: z.string().optional() });

const moveTenant = endpoint({
  method: 'POST',
  path: '/tenants/:slug/move',
  summary: 'Move a tenant to another mode or cluster while it serves requests',
  access: 'owner',
  body: place.refine(({ mode, cluster }) => (mode ?? cluster) !== undefined, 'must give a mode, a cluster or both'),
  long: true,
  output: moveView,
});

const cloneTenant = endpoint({
  method: 'POST',
  path: '/tenants/:slug/clone',
  summary: 'Make a new tenant from a copy of this one, with its webhooks and schedules paused',
  access: 'owner',
  body: place.extend({
    slug,
    name: displayName.optional(),
    data: z.boolean().default(true),
    mask: z.boolean().default(false),
    secrets: z.boolean().default(false),
  }),
  long: true,
  status: 201,
  output: cloneView,
});

@Controller()
export class MovesController {
  constructor(
    private readonly registry: Registry,
    private readonly operations: Operations,
    private readonly lifecycle: TenantLifecycle,
    private readonly tiers: Tiers,
  ) {}

  @Endpoint(moveTenant)
  async move(call: Call<typeof moveTenant>): Promise<unknown> {
    const { tenant, caller, body: input } = call;
    const { mode, cluster } = input;
    requireOperatorFor(caller, { cluster });
    if (cluster !== undefined && !(await this.registry.entities.existsBy(Cluster, { name: cluster }))) {
      throw unknownCluster();
    }
    if (mode === 'database' && tenant.mode !== mode) await this.tiers.requireFeature(tenant, 'databaseMode');
    return this.operations.answer(call, await this.operations.start(MOVE, { tenantId: tenant.id, input, caller }));
  }

  @Endpoint(cloneTenant)
  async clone(call: Call<typeof cloneTenant>): Promise<unknown> {
    const { tenant: source, caller, body } = call;
    const { cluster, mode = source.mode, name = body.slug, data, mask, secrets } = body;
    requireOperatorFor(caller, { cluster });
    requireNoHold(source, caller, 'clone');
    await this.tiers.requireFeature(source, 'clone');
    const input: CloneInput = { sourceId: source.id, data, mask, secrets };
    const tenant = { slug: body.slug, name, mode, tier: source.tier, cluster, fleet: undefined };
    return this.operations.answer(call, await this.lifecycle.create(tenant, caller, { kind: CLONE, input }));
  }
}

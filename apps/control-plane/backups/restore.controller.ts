import { Controller } from '@nestjs/common';
import { v7 as timeOrderedId } from 'uuid';
import { z } from 'zod';
import { invalidFields, Problem } from '#problem';
import { Registry, Tenant, TENANT_MODES, type Backup, type Operation } from '#registry';
import { FREE } from '#tiers';
import { isOperator, requireUnbounded } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { byId, displayName } from '../api/fields.ts';
import { Operations } from '../operations/operations.ts';
import { slug } from '../tenants/slug.ts';
import { requireNoHold, TenantLifecycle } from '../tenants/tenant-lifecycle.ts';
import { tenantView } from '../tenants/tenant-view.ts';
import { requireOperatorFor } from '../tenants/tenants.controller.ts';
import { BackupStore } from './backup-store.ts';
import { OVERWRITE, RESTORE } from './kinds.ts';

const asNew = z.object({
  slug: slug.optional(),
  mode: z.enum(TENANT_MODES).optional(),
  name: displayName.optional(),
  tier: z.string().optional(),
  cluster: z.string().optional(),
  keepId: z.boolean().optional(),
});

const restoreBackup = endpoint({
  method: 'POST',
  path: '/tenants/:slug/backups/:id/restore',
  summary: 'Restore a backup as a new tenant with this slug, or with overwrite in the place of this one',
  access: 'owner',
  params: byId,
  body: asNew.extend({
    overwrite: z.boolean().optional(),
    backupFirst: z.boolean().optional(),
    paused: z.boolean().optional(),
  }),
  long: true,
  output: tenantView,
});

type RestoreCall = Call<typeof restoreBackup>;

@Controller()
export class RestoreController {
  constructor(
    private readonly registry: Registry,
    private readonly store: BackupStore,
    private readonly lifecycle: TenantLifecycle,
    private readonly operations: Operations,
  ) {}

  @Endpoint(restoreBackup)
  async restore(call: RestoreCall): Promise<unknown> {
    const backup = await this.store.findReady(call.tenant.id, call.params.id);
    requireNoHold(call.tenant, call.caller, 'restore a backup of');
    return this.operations.answer(
      call,
      await (call.body.overwrite ? this.overwrite(call, backup) : this.create(call, backup)),
    );
  }

  private overwrite({ tenant, caller, body, address, requestId }: RestoreCall, backup: Backup): Promise<Operation> {
    const field = asNew.keyof().options.find((name) => body[name] !== undefined);
    if (field)
      throw invalidFields([
        { field, code: 'not_allowed', message: 'is for a new tenant, and cannot go with overwrite' },
      ]);
    // Its webhooks send the tenant's events wherever its author chose, for good.
    if (backup.kind === 'uploaded') requireUnbounded(caller, 'overwrite a tenant with an uploaded backup');
    const { backupFirst = true, paused = backup.contents?.tenantId !== tenant.id } = body;
    const input = {
      backupId: backup.id,
      paused,
      safeguardId: backupFirst ? timeOrderedId() : null,
      address,
      requestId,
    };
    return this.operations.start(OVERWRITE, { tenantId: tenant.id, input, caller });
  }

  private async create({ tenant, caller, body }: RestoreCall, backup: Backup): Promise<Operation> {
    const { slug: newSlug, tier, cluster, keepId, paused = !keepId } = body;
    if (newSlug === undefined) {
      const message = `is required for a new tenant. To replace ${tenant.slug} itself, send overwrite: true`;
      throw invalidFields([{ field: 'slug', code: 'required', message }]);
    }
    requireOperatorFor(caller, { tier, cluster, keepId });
    const id = keepId ? backup.contents?.tenantId : undefined;
    if (id && (await this.registry.entities.existsBy(Tenant, { id }))) {
      throw new Problem('already_exists', `The tenant ${id} is still here. Restore over it, or without keepId.`);
    }
    const created = {
      id,
      slug: newSlug,
      name: body.name ?? newSlug,
      mode: body.mode ?? tenant.mode,
      tier: tier ?? (isOperator(caller) ? tenant.tier : FREE.name),
      cluster,
      fleet: undefined,
    };
    return this.lifecycle.create(created, caller, { kind: RESTORE, input: { backupId: backup.id, paused } });
  }
}

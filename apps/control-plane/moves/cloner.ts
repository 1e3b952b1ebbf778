import { Injectable } from '@nestjs/common';
import type { z } from 'zod';
import { loadTenant, readTenant, type Manifest, type Topic } from '#archive';
import { Host } from '#host';
import { planMask, UNMASKABLE, type Mask } from '#mask';
import { inSettledTurn, schemaAt } from '#migrate';
import { Problem } from '#problem';
import { Registry, Tenant } from '#registry';
import { EMPTY_SCHEMA } from '#schema';
import { UsageMeter } from '#usage';
import { discardUnfinished, TenantCopies } from '../copies/tenant-copies.ts';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { Homes } from '../provisioning/homes.ts';
import { namespaceSql } from '../provisioning/namespace.ts';
import { runSteps } from '../provisioning/steps.ts';
import { TenantChanges } from '../tenants/tenant-changes.ts';
import { viewTenant } from '../tenants/tenant-view.ts';
import { CLONE, type CloneInput, type cloneView } from './kinds.ts';

/** What has happened to the source, and what it has yet to do, is not the clone's to repeat. */
const NEVER: readonly Topic[] = ['sessions', 'events', 'jobs'];
const DATA: readonly Topic[] = ['rows', 'users', 'audit', 'files'];

/** Gives a new tenant a copy of another. The source is read from one snapshot, and is written to meanwhile. */
@Injectable()
export class Cloner {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly homes: Homes,
    private readonly sites: TenantCopies,
    private readonly changes: TenantChanges,
    private readonly meter: UsageMeter,
    operations: Operations,
  ) {
    operations.handle(CLONE, (context) => this.clone(context), discardUnfinished);
  }

  private async clone(context: OperationContext<CloneInput>): Promise<z.output<typeof cloneView>> {
    const { id, status } = context.tenant;
    let copied = { rows: 0, masked: [] as string[] };
    // An attempt that died after it made the tenant active has left nothing to do.
    if (status === 'provisioning') {
      await runSteps(context, await this.homes.databaseSteps(context.tenant));
      const { manifest, mask } = await this.copy(context);
      await this.changes.apply(id, async (session) => {
        await this.sites.adopt(session, id, manifest);
        await session.entities.update(Tenant, { id, status }, { status: 'active', provisionedAt: new Date() });
      });
      this.meter.wrote(id);
      copied = { rows: manifest.tables.reduce((sum, { rows }) => sum + rows, 0), masked: [...(mask?.fields ?? [])] };
    }
    return { ...viewTenant(await this.registry.entities.findOneByOrFail(Tenant, { id }), this.host.config), ...copied };
  }

  private async copy(context: OperationContext<CloneInput>): Promise<{ manifest: Manifest; mask: Mask | undefined }> {
    const { tenant, input } = context;
    const original = await this.registry.entities.findOneBy(Tenant, { id: input.sourceId });
    if (!original || original.status === 'deleting') {
      throw new Problem('invalid_state', 'The tenant to be cloned has been deleted.');
    }
    const omit = [...NEVER, ...(input.data ? [] : DATA), ...(input.mask ? UNMASKABLE : [])];
    if (!input.secrets) omit.push('secrets');
    return this.sites.withSite(original, context, (source) =>
      inSettledTurn(source, async ({ schemaHash }) => {
        // A clone without data has no fields to mask, but the errors and warnings of old deploys quote rows.
        const masked = input.data ? input.mask && (await schemaAt(source, schemaHash)) : EMPTY_SCHEMA;
        const mask = masked ? planMask(masked, source.namespace) : undefined;
        return readTenant(source, { omit, mask: mask?.sqlFor }, async (copy) => {
          const options = { trusted: true, paused: true, namespaceSql: namespaceSql(tenant) };
          await this.sites.withSite(tenant, context, (target) => loadTenant(target, copy, options));
          return { manifest: copy.manifest, mask };
        }).catch((error: unknown) => {
          throw mask?.explain(error) ?? error;
        });
      }),
    );
  }
}

import { Injectable } from '@nestjs/common';
import { announceChange, awaitRuntimes } from '#directory';
import { hastenMark } from '#events';
import { Host } from '#host';
import { Problem } from '#problem';
import { Registry, Tenant, type RegistrySession } from '#registry';

@Injectable()
export class TenantChanges {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
  ) {}

  /** Changes something that runtimes cache, with the tenant's row locked, and resolves once they serve the change. */
  apply<Result>(id: string, change: (session: RegistrySession, tenant: Tenant) => Promise<Result>): Promise<Result> {
    return this.announce(id, async (session) => {
      const tenant = await session.entities.findOne(Tenant, { where: { id }, lock: { mode: 'for_no_key_update' } });
      return change(session, tenant ?? purged());
    });
  }

  /** The same for a new version, which need not look at the row first. */
  publish(id: string, version: number): Promise<void> {
    return this.announce(id, async ({ entities }) => {
      if ((await entities.update(Tenant, { id }, { version })).affected === 0) purged();
    });
  }

  private async announce<Result>(id: string, change: (session: RegistrySession) => Promise<Result>): Promise<Result> {
    const { result, revision } = await this.registry.transaction(async (session) => {
      const changed = await change(session);
      // Work that was on hold, as for a suspension, may go on now.
      await hastenMark(session, id);
      return { result: changed, revision: await announceChange(session, id) };
    });
    if (!(await awaitRuntimes(this.registry, revision))) {
      this.host.logger.warn({ tenantId: id, revision }, 'a runtime is slow to take a change');
    }
    return result;
  }
}

function purged(): never {
  throw new Problem('tenant_not_found', 'The tenant has been purged.');
}

import { Injectable } from '@nestjs/common';
import { anchorContext, newAnchor, type Anchor, type Chain } from '#audit';
import { Host } from '#host';
import { Problem } from '#problem';
import { AuditAnchor, Registry, type RegistrySession, type Tenant } from '#registry';
import type { Queryable, Store } from '#sql';
import { isHalfRestored } from '../backups/overwrite-stage.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';

/** For the rest of a session in the tenant's database. */
export async function lockChain(session: Queryable, tenantId: string): Promise<void> {
  await session.query({ text: 'SELECT pg_advisory_lock(hashtextextended($1, 0))', values: [anchorContext(tenantId)] });
}

/** Joins a tenant's audit log to its anchor in the registry. */
@Injectable()
export class AuditChains {
  private readonly turns = new Map<string, Promise<unknown>>();

  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
  ) {}

  /** Only provisioning makes an anchor. Were a missing one ever replaced, removing it would launder the whole log. */
  async begin(session: RegistrySession, tenantId: string): Promise<void> {
    await session.query({
      text: 'INSERT INTO terrace.audit_anchors (tenant_id, anchor) VALUES ($1, $2) ON CONFLICT DO NOTHING',
      values: [tenantId, this.seal(tenantId, newAnchor())],
      prepare: true,
    });
  }

  isBusy(tenant: Tenant): boolean {
    return this.turns.has(tenant.id);
  }

  /** Gives `work` the chain to itself, or undefined if the anchor is gone or does not open. */
  hold<Result>(tenant: Tenant, work: (chain: Chain | undefined) => Promise<Result>): Promise<Result> {
    const { id: tenantId, slug } = tenant;
    const { entities } = this.registry;
    return this.exclude(tenant, async (store) => {
      if (await isHalfRestored(this.registry, store, tenantId)) {
        throw new Problem('operation_in_progress', `A backup is being restored over ${slug}. Try again after that.`);
      }
      const row = await entities.findOneBy(AuditAnchor, { tenantId });
      const anchor = row && this.open(row);
      const save = async (moved: Anchor): Promise<void> => {
        await entities.update(AuditAnchor, { tenantId }, { anchor: this.seal(tenantId, moved) });
      };
      return work(anchor ? { store, anchor, save } : undefined);
    });
  }

  /**
   * Keeps everyone else from the chain. Callers in this process queue up before they take a connection, so one tenant
   * holds at most one.
   */
  async exclude<Result>(tenant: Tenant, work: (store: Store) => Promise<Result>): Promise<Result> {
    const turn = Promise.allSettled([this.turns.get(tenant.id)]).then(() => this.locked(tenant, work));
    this.turns.set(tenant.id, turn);
    try {
      return await turn;
    } finally {
      if (this.turns.get(tenant.id) === turn) this.turns.delete(tenant.id);
    }
  }

  private locked<Result>(tenant: Tenant, work: (store: Store) => Promise<Result>): Promise<Result> {
    const { id: tenantId, namespace } = tenant;
    return this.host.connections.session(
      this.stores.adminUrl(tenant),
      async (database) => {
        await lockChain(database, tenantId);
        return work({ database, namespace });
      },
      tenantId,
    );
  }

  private seal(tenantId: string, anchor: Anchor): string {
    return this.host.vault.seal(JSON.stringify(anchor), anchorContext(tenantId));
  }

  private open({ tenantId, anchor }: AuditAnchor): Anchor | undefined {
    try {
      return JSON.parse(this.host.vault.open(anchor, anchorContext(tenantId))) as Anchor;
    } catch (err) {
      this.host.logger.error({ err, tenantId }, 'an audit anchor does not open');
      return undefined;
    }
  }
}

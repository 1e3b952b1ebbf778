import { Injectable } from '@nestjs/common';
import { markTenants, sealLog, trimLog } from '#audit';
import { Host } from '#host';
import { AuditMark, Registry, Tenant } from '#registry';
import { parseSettings } from '#settings';
import { Workers } from '../workers/workers.ts';
import { AuditChains } from './audit-chains.ts';

// Sealing has a fixed budget: with more busy tenants each is visited less often, and its batches are larger.
const ROUND_MS = 1000;
const TENANTS_PER_ROUND = 20;
const SEALS_PER_VISIT = 100;

const SWEEP_MS = 60_000;
const TENANTS_PER_SWEEP = 200;
const DAY_MS = 86_400_000;

/** Seals and trims the logs of tenants that are marked. */
@Injectable()
export class AuditSealer {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly chains: AuditChains,
    private readonly workers: Workers,
  ) {
    workers.repeat('sealing audit logs', ROUND_MS, () => this.round());
    workers.every('sweep-audit-logs', SWEEP_MS, () => this.sweep());
  }

  private async round(): Promise<void> {
    // Moving a mark's time claims it. If this worker dies, or the visit fails, it falls due again.
    const marks = await this.registry.query<Pick<AuditMark, 'tenantId' | 'count'>>({
      text: `UPDATE terrace.audit_marks SET due_at = now() + interval '1 minute'
              WHERE tenant_id = ANY (ARRAY(SELECT tenant_id FROM terrace.audit_marks WHERE due_at <= now()
                                            ORDER BY due_at LIMIT ${TENANTS_PER_ROUND} FOR UPDATE SKIP LOCKED))
             RETURNING tenant_id AS "tenantId", count`,
    });
    const { entities } = this.registry;
    for (const { tenantId, count } of marks) {
      try {
        const isDone = !this.workers.stopping.aborted && (await this.visit(tenantId));
        if (isDone && (await entities.delete(AuditMark, { tenantId, count })).affected) continue;
        await entities.update(AuditMark, { tenantId }, { dueAt: () => 'now()' });
      } catch (err) {
        this.host.logger.warn({ err, tenantId }, 'an audit log could not be sealed');
      }
    }
  }

  /** False when there is more to do. */
  private async visit(tenantId: string): Promise<boolean> {
    const tenant = await this.registry.entities.findOneBy(Tenant, { id: tenantId });
    if (!tenant?.provisionedAt || (tenant.purgeAt && tenant.purgeAt <= new Date())) return true;
    if (this.chains.isBusy(tenant)) return false;
    return this.chains.hold(tenant, async (unsealed) => {
      if (!unsealed) return true;
      const { chain, complete } = await sealLog(unsealed, SEALS_PER_VISIT);
      const { retentionDays } = parseSettings(tenant.settings).audit;
      if (retentionDays !== null) await trimLog(chain, new Date(Date.now() - retentionDays * DAY_MS));
      return complete;
    });
  }

  /** Marks every tenant once a day: for retention in idle ones, and for marks that died with a runtime. */
  private sweep(): Promise<void> {
    return this.registry.transaction(async (session) => {
      const swept = await session.query<{ id: string }>({
        text: `UPDATE terrace.audit_anchors SET swept_at = now()
                WHERE tenant_id = ANY (ARRAY(SELECT tenant_id FROM terrace.audit_anchors
                                              WHERE swept_at < now() - interval '1 day'
                                              ORDER BY swept_at LIMIT ${TENANTS_PER_SWEEP} FOR UPDATE SKIP LOCKED))
               RETURNING tenant_id AS id`,
      });
      await markTenants(
        session,
        swept.map(({ id }) => id),
      );
    });
  }
}

import { Injectable } from '@nestjs/common';
import { BackupSchedule, Registry, type Tenant } from '#registry';
import { Tiers } from '../tiers/tiers.ts';
import { BackupStore } from './backup-store.ts';

/**
 * Deletes the backups that newer ones have replaced. It runs only after a backup has succeeded, so a tenant whose
 * backups fail keeps those that it has, however old. Manual and uploaded backups stay until they are deleted.
 */
@Injectable()
export class Retention {
  constructor(
    private readonly registry: Registry,
    private readonly store: BackupStore,
    private readonly tiers: Tiers,
  ) {}

  async afterScheduled(tenant: Tenant): Promise<void> {
    const schedule = await this.registry.entities.findOneBy(BackupSchedule, { tenantId: tenant.id });
    if (!schedule) return;
    const quota = (await this.tiers.of(tenant)).limits.backups ?? Infinity;
    const room = quota - (await this.store.countKept(this.registry, tenant.id, ['manual', 'uploaded']));
    await this.discard(
      `SELECT id FROM (SELECT id, created_at, row_number() OVER (ORDER BY id DESC) AS place FROM terrace.backups
                        WHERE tenant_id = $1 AND kind = 'scheduled' AND status = 'ready') scheduled
        WHERE place > 1 AND (place > $2 OR created_at < now() - make_interval(days => $3))`,
      [tenant.id, Math.min(schedule.keep, room), schedule.keepDays],
    );
  }

  /** A tenant keeps what its last restore overwrote. */
  afterRestore(tenant: Tenant, safeguardId: string): Promise<void> {
    const text = `SELECT id FROM terrace.backups WHERE tenant_id = $1 AND kind = 'before_restore' AND id <> $2`;
    return this.discard(text, [tenant.id, safeguardId]);
  }

  /**
   * However many restores fail, two are kept: the oldest, which undoes the last restore that succeeded, and the one
   * that has just been taken.
   */
  beforeRestore(tenant: Tenant, safeguardId: string): Promise<void> {
    return this.discard(
      `SELECT id FROM terrace.backups
        WHERE tenant_id = $1 AND kind = 'before_restore' AND status = 'ready' AND id <> $2 ORDER BY id OFFSET 1`,
      [tenant.id, safeguardId],
    );
  }

  /** A failure is shown until the next backup has ended, one way or the other. */
  forgetFailures(tenant: Tenant): Promise<void> {
    return this.discard(`SELECT id FROM terrace.backups WHERE tenant_id = $1 AND status = 'failed'`, [tenant.id]);
  }

  private async discard(text: string, values: readonly unknown[]): Promise<void> {
    const found = await this.registry.query<{ id: string }>({ text, values });
    await this.store.discard(found.map(({ id }) => id));
  }
}

import { Injectable } from '@nestjs/common';
import { UPLOAD_TIME } from '#http';
import { Registry, type Operation, type RegistrySession } from '#registry';
import { Operations } from '../operations/operations.ts';
import { Tiers } from '../tiers/tiers.ts';
import { Workers } from '../workers/workers.ts';
import { WAITING_OPERATIONS } from '../limits.ts';
import { BackupStore } from './backup-store.ts';
import { BackupTaker } from './backup-taker.ts';
import { SCHEDULED_AT_ONCE } from './limits.ts';

const ROUND_MS = 1000;
const SWEEP_MS = 30_000;

/** Starts the backups that are due, and deletes the archives that nobody has any more. */
@Injectable()
export class BackupScheduler {
  constructor(
    private readonly registry: Registry,
    private readonly store: BackupStore,
    private readonly taker: BackupTaker,
    private readonly tiers: Tiers,
    private readonly operations: Operations,
    workers: Workers,
  ) {
    workers.repeat('starting scheduled backups', ROUND_MS, () => this.round());
    workers.every('sweep-backups', SWEEP_MS, () => this.sweep());
  }

  private async round(): Promise<void> {
    const due = await this.registry.query({
      text: 'SELECT FROM terrace.backup_schedules WHERE next_at <= now() LIMIT 1',
    });
    if (due.length === 0) return;
    for (const operation of await this.registry.transaction((session) => this.startDue(session))) {
      this.operations.dispatch(operation);
    }
  }

  /** A schedule moves on in the transaction that starts its backup, so it fires once, and once for all that it missed. */
  private async startDue(session: RegistrySession): Promise<Operation[]> {
    // Taking the lock in a statement of its own lets the next one see what another worker's round has committed.
    await session.query({ text: `SELECT pg_advisory_xact_lock(hashtext('terrace.scheduled-backups'))` });
    const due = await session.query<{ id: string; tier: string; isActive: boolean }>({
      text: `WITH running AS (SELECT tenant_id FROM terrace.backups WHERE status = 'pending' AND kind = 'scheduled'),
                  due AS (
               SELECT tenant_id FROM terrace.backup_schedules schedule
                WHERE next_at <= now()
                  AND NOT EXISTS (SELECT FROM running WHERE running.tenant_id = schedule.tenant_id)
                  AND (SELECT count(*) FROM terrace.operations
                        WHERE tenant_id = schedule.tenant_id AND finished_at IS NULL) < ${WAITING_OPERATIONS.max}
                ORDER BY next_at LIMIT greatest(${SCHEDULED_AT_ONCE.max} - (SELECT count(tenant_id) FROM running), 0)
             )
             UPDATE terrace.backup_schedules schedule
                SET next_at = date_bin(make_interval(hours => every_hours), now(), next_at)
                              + make_interval(hours => every_hours)
               FROM due JOIN terrace.tenants tenant ON tenant.id = due.tenant_id
              WHERE schedule.tenant_id = due.tenant_id
             RETURNING tenant.id, tenant.tier, tenant.status = 'active' AS "isActive"`,
    });
    const started: Operation[] = [];
    for (const tenant of due) {
      // A suspended tenant does not change, and new backups of it would only push out the older ones.
      if (!tenant.isActive || !(await this.tiers.of(tenant, session)).features.backups) continue;
      started.push(
        await this.taker.record(session, tenant.id, { kind: 'scheduled', label: null }, { kind: 'operator' }),
      );
    }
    return started;
  }

  private async sweep(): Promise<void> {
    await this.registry.query({
      // The process that was receiving these has died.
      text: `UPDATE terrace.backups SET tenant_id = NULL
              WHERE status = 'pending' AND kind = 'uploaded' AND created_at < now() - $1 * interval '2 milliseconds'`,
      values: [UPLOAD_TIME.max],
    });
    await this.store.sweep();
  }
}

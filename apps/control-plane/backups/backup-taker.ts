import { Injectable } from '@nestjs/common';
import { v7 as timeOrderedId } from 'uuid';
import { reporting, untilAborted, writeArchive } from '#archive';
import { Host } from '#host';
import { Registry, type Backup, type Operation, type RegistrySession, type Tenant } from '#registry';
import { durations } from '#telemetry';
import type { Caller } from '../api/caller.ts';
import { TenantCopies } from '../copies/tenant-copies.ts';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { BackupStore } from './backup-store.ts';
import { contentsOf, viewBackup } from './backup-views.ts';
import { BACKUP } from './kinds.ts';
import { Retention } from './retention.ts';

/** For the transaction that fails an operation: the backup that it was taking says why it has no archive. */
export async function failBackups(session: RegistrySession, tenantId: string): Promise<void> {
  await session.query({
    text: `UPDATE terrace.backups backup SET status = 'failed', error = operation.error ->> 'detail'
             FROM terrace.operations operation
            WHERE backup.tenant_id = $1 AND backup.status = 'pending'
              AND operation.id = backup.operation_id AND operation.status = 'failed'`,
    values: [tenantId],
  });
}

@Injectable()
export class BackupTaker {
  private readonly seconds: ReturnType<typeof durations>;

  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly store: BackupStore,
    private readonly retention: Retention,
    private readonly copies: TenantCopies,
    private readonly operations: Operations,
  ) {
    this.seconds = durations(host.metrics, 'terrace_backup_duration_seconds', 'Time of an attempt at a backup.', [
      'outcome',
    ]);
    operations.handle(
      BACKUP,
      async (context) => {
        const backup = await this.take(context, context.input.backupId);
        if (backup.kind === 'scheduled') await retention.afterScheduled(context.tenant);
        return viewBackup(backup);
      },
      failBackups,
    );
  }

  async start(tenant: Tenant, label: string | null, caller: Caller): Promise<Operation> {
    const operation = await this.registry.transaction(async (session) => {
      await this.store.requireRoom(session, tenant);
      return this.record(session, tenant.id, { kind: 'manual', label }, caller);
    });
    this.operations.dispatch(operation);
    return operation;
  }

  async record(
    session: RegistrySession,
    tenantId: string,
    backup: Pick<Backup, 'kind' | 'label'>,
    caller: Caller,
  ): Promise<Operation> {
    const id = timeOrderedId();
    const operation = await this.operations.record(session, BACKUP, { tenantId, input: { backupId: id }, caller });
    await this.store.begin(session, tenantId, { ...backup, id, operationId: operation.id });
    return operation;
  }

  /** Writes the archive of a backup that has been begun, unless an earlier attempt has. */
  async take({ tenant, signal, progress }: OperationContext<unknown>, id: string): Promise<Backup> {
    const backup = await this.store.find(tenant.id, id);
    if (backup.status === 'ready') return backup;
    await this.retention.forgetFailures(tenant);
    const stop = this.seconds.startTimer();
    try {
      await this.copies.read(tenant, { signal, progress }, async (copy) => {
        const { key, bytes } = writeArchive(reporting(copy, 'Saving', progress), this.host.vault);
        const size = await this.host.storage.put(backup.object, untilAborted(bytes, signal));
        await this.store.complete(id, key, true, contentsOf(copy.manifest, size));
      });
      stop({ outcome: 'succeeded' });
    } catch (error) {
      stop({ outcome: 'failed' });
      throw error;
    }
    return this.store.find(tenant.id, id);
  }
}

import { operationKind } from '../operations/operation-kind.ts';
import type { TenantView } from '../tenants/tenant-view.ts';
import type { BackupView, VerificationView } from './backup-views.ts';

export interface OfBackup {
  readonly backupId: string;
}

export interface RestoreInput extends OfBackup {
  readonly paused: boolean;
}

export interface OverwriteInput extends RestoreInput {
  /** Null when the caller wants no backup of what is overwritten. */
  readonly safeguardId: string | null;
  /** For the entry in the tenant's audit log. */
  readonly address: string;
  readonly requestId: string;
  /** Set by the transaction that gives the registry the backup's part. */
  readonly adopted?: true;
}

export const BACKUP = operationKind<OfBackup, BackupView>('backup', { exclusive: true });
export const VERIFY = operationKind<OfBackup, VerificationView>('backup_verify', { exclusive: true });
/** The first operation of a new tenant, in the place of provisioning. */
export const RESTORE = operationKind<RestoreInput, TenantView>('backup_restore', { exclusive: true });
export const OVERWRITE = operationKind<OverwriteInput, TenantView>('backup_overwrite', { exclusive: true });

import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { Tenant } from './tenant.ts';

export const BACKUP_KINDS = ['manual', 'scheduled', 'uploaded', 'before_restore'] as const;
export const BACKUP_STATUSES = ['pending', 'ready', 'failed'] as const;

export type BackupKind = (typeof BACKUP_KINDS)[number];

/** What is known of an archive without opening it again. */
export interface BackupContents {
  /** The tenant that it was taken of, which for an upload may be any. */
  readonly tenantId: string;
  readonly takenAt: string;
  readonly version: number;
  readonly bytes: number;
  /** Of the models. */
  readonly rows: number;
  readonly users: number;
  readonly files: number;
  readonly warnings: readonly string[];
}

@Entity('backups')
@Index('backups_tenant', ['tenantId', 'id'])
export class Backup {
  /** Ordered by time. */
  @PrimaryColumn('uuid')
  id!: string;

  /** Null once the backup is deleted or its tenant purged. The row stays until its object has gone. */
  @Column('uuid', { nullable: true })
  @ForeignKey(() => Tenant, { onDelete: 'SET NULL' })
  tenantId!: string | null;

  /** Its key in the object store. */
  @Column('text')
  object!: string;

  @Column('text')
  kind!: BackupKind;

  @Column('text', { nullable: true })
  label!: string | null;

  @Column('text')
  status!: (typeof BACKUP_STATUSES)[number];

  /** The operation that takes it. An upload has none. */
  @Column('uuid', { nullable: true })
  operationId!: string | null;

  @Column('text', { nullable: true })
  error!: string | null;

  /** The archive's key, sealed for `backup:<id>`. */
  @Column('text', { nullable: true })
  key!: string | null;

  /** This installation wrote the archive. Any other is a stranger's input. */
  @Column('boolean', { default: false })
  trusted!: boolean;

  @Column('json', { nullable: true })
  contents!: BackupContents | null;

  @Column('timestamptz', { nullable: true })
  verifiedAt!: Date | null;

  @Column('timestamptz', { default: () => 'now()' })
  @Index('backups_pending', { where: `status = 'pending'` })
  createdAt!: Date;
}

@Entity('backup_schedules')
export class BackupSchedule {
  @PrimaryColumn('uuid')
  @ForeignKey(() => Tenant, { onDelete: 'CASCADE' })
  tenantId!: string;

  @Column('integer')
  everyHours!: number;

  @Column('integer')
  keep!: number;

  @Column('integer', { nullable: true })
  keepDays!: number | null;

  @Column('timestamptz')
  @Index('backup_schedules_next_at')
  nextAt!: Date;
}

import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module.ts';
import { CopiesModule } from '../copies/copies.module.ts';
import { ProvisioningModule } from '../provisioning/provisioning.module.ts';
import { BackupRestorer } from './backup-restorer.ts';
import { BackupScheduler } from './backup-scheduler.ts';
import { BackupStore } from './backup-store.ts';
import { BackupTaker } from './backup-taker.ts';
import { BackupUploads } from './backup-uploads.ts';
import { BackupVerifier } from './backup-verifier.ts';
import { BackupsController } from './backups.controller.ts';
import { RestoreController } from './restore.controller.ts';
import { Retention } from './retention.ts';
import { ScheduleController } from './schedule.controller.ts';

@Module({
  imports: [AuditModule, CopiesModule, ProvisioningModule],
  controllers: [BackupsController, RestoreController, ScheduleController],
  providers: [BackupStore, BackupTaker, BackupUploads, BackupVerifier, BackupRestorer, BackupScheduler, Retention],
})
export class BackupsModule {}

import { Module } from '@nestjs/common';
import { AuditModule } from '../audit/audit.module.ts';
import { FleetsModule } from '../fleets/fleets.module.ts';
import { Homes } from './homes.ts';
import { Provisioner } from './provisioner.ts';
import { Purger } from './purger.ts';

@Module({ imports: [AuditModule, FleetsModule], providers: [Homes, Provisioner, Purger], exports: [Homes] })
export class ProvisioningModule {}

import { Module } from '@nestjs/common';
import { AuditChains } from './audit-chains.ts';
import { AuditSealer } from './audit-sealer.ts';
import { AuditController } from './audit.controller.ts';

@Module({ controllers: [AuditController], providers: [AuditChains, AuditSealer], exports: [AuditChains] })
export class AuditModule {}

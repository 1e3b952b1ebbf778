import { Module } from '@nestjs/common';
import { DeploymentsModule } from '../deployments/deployments.module.ts';
import { TenantCopies } from './tenant-copies.ts';

@Module({ imports: [DeploymentsModule], providers: [TenantCopies], exports: [TenantCopies] })
export class CopiesModule {}

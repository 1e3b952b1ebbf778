import { Global, Module } from '@nestjs/common';
import { TenantRouter } from './tenant-router.ts';

@Global()
@Module({ providers: [TenantRouter], exports: [TenantRouter] })
export class RoutingModule {}

import { Global, Module } from '@nestjs/common';
import { TenantCache } from './tenant-cache.ts';
import { TenantLoader } from './tenant-loader.ts';

@Global()
@Module({ providers: [TenantLoader, TenantCache], exports: [TenantCache] })
export class TenantsModule {}

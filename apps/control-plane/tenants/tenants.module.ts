import { Global, Module } from '@nestjs/common';
import { FleetsModule } from '../fleets/fleets.module.ts';
import { LifecycleController } from './lifecycle.controller.ts';
import { TenantChanges } from './tenant-changes.ts';
import { TenantLifecycle } from './tenant-lifecycle.ts';
import { TenantMetrics } from './tenant-metrics.ts';
import { TenantStores } from './tenant-stores.ts';
import { TenantsController } from './tenants.controller.ts';

@Global()
@Module({
  imports: [FleetsModule],
  controllers: [TenantsController, LifecycleController],
  providers: [TenantMetrics, TenantChanges, TenantLifecycle, TenantStores],
  exports: [TenantChanges, TenantLifecycle, TenantStores],
})
export class TenantsModule {}

import { Module } from '@nestjs/common';
import { UsageMeter } from '#usage';
import { TenantRouter } from '../routing/tenant-router.ts';
import { BATCH_ROUTE } from './batch.ts';
import { OPERATION_ROUTES } from './operation-routes.ts';
import { writeRoute } from './serve-write.ts';

@Module({})
export class WritesModule {
  constructor(router: TenantRouter, meter: UsageMeter) {
    router.add(...[...OPERATION_ROUTES, BATCH_ROUTE].map((route) => writeRoute(route, meter)));
  }
}

import { Module } from '@nestjs/common';
import { TenantRouter } from '../routing/tenant-router.ts';
import { READ_ROUTES } from './read-routes.ts';

@Module({})
export class ReadsModule {
  constructor(router: TenantRouter) {
    router.add(...READ_ROUTES);
  }
}

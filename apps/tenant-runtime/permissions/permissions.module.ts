import { Module } from '@nestjs/common';
import { TenantRouter } from '../routing/tenant-router.ts';
import { PERMISSION_ROUTES } from './permission-routes.ts';

@Module({})
export class PermissionsModule {
  constructor(router: TenantRouter) {
    router.add(...PERMISSION_ROUTES);
  }
}

import { Module } from '@nestjs/common';
import { TenantRouter } from '../routing/tenant-router.ts';
import { assetRoutes } from './asset-routes.ts';
import { documentRoute } from './document-route.ts';
import { PAGE_ROUTE } from './page-route.ts';

@Module({})
export class OpenApiModule {
  constructor(router: TenantRouter) {
    router.add(documentRoute(), PAGE_ROUTE, ...assetRoutes());
  }
}

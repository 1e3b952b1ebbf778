import { Module } from '@nestjs/common';
import { Authenticator } from '../routing/authenticator.ts';
import { TenantRouter } from '../routing/tenant-router.ts';
import { AUTH_ENDPOINTS } from './endpoints.ts';
import { JobsModule } from './jobs.module.ts';
import { routeOf } from './serve-endpoint.ts';
import { UserAuthenticator } from './user-authenticator.ts';

@Module({
  imports: [JobsModule],
  providers: [UserAuthenticator, { provide: Authenticator, useExisting: UserAuthenticator }],
  exports: [Authenticator],
})
export class AuthModule {
  constructor(router: TenantRouter, authenticator: UserAuthenticator) {
    router.add(...AUTH_ENDPOINTS.map((endpoint) => routeOf(endpoint, (tenant) => authenticator.realmOf(tenant))));
  }
}

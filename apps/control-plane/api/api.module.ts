import { Global, Module } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { ActivityModule } from '../activity/activity.module.ts';
import { AccountsModule } from '../accounts/accounts.module.ts';
import { EndpointInterceptor } from './endpoint-interceptor.ts';
import { Gate } from './gate.ts';
import { OpenApiController } from './openapi.controller.ts';

@Global()
@Module({
  imports: [AccountsModule, ActivityModule],
  controllers: [OpenApiController],
  providers: [Gate, { provide: APP_INTERCEPTOR, useClass: EndpointInterceptor }],
  exports: [Gate],
})
export class ApiModule {}

import 'reflect-metadata';
import { Module, type DynamicModule, type LoggerService, type Type } from '@nestjs/common';
import type { Logger } from '#telemetry';
import { Host } from './host.ts';

@Module({})
class HostModule {}

/** Wraps an application's root module, so that any of its providers can inject `Host`. */
export function withHost(host: Host, root: Type | DynamicModule): DynamicModule {
  return {
    module: HostModule,
    global: true,
    imports: [root],
    providers: [{ provide: Host, useValue: host }],
    exports: [Host],
  };
}

/** Nest announces every module and route, which is only of interest when debugging. */
export function nestLogger(logger: Logger): LoggerService {
  return {
    log: (message: unknown): void => logger.debug(String(message)),
    warn: (message: unknown): void => logger.warn(String(message)),
    error: (error: unknown): void => logger.error({ err: error }, 'framework error'),
  };
}

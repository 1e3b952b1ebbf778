import { Global, Module, type OnApplicationShutdown } from '@nestjs/common';
import { Host } from '#host';
import { UsageMeter } from './meter.ts';

/** Lets any provider of either server inject `UsageMeter`. It closes after requests and jobs have ended. */
@Global()
@Module({
  providers: [{ provide: UsageMeter, useFactory: (host: Host) => new UsageMeter(host), inject: [Host] }],
  exports: [UsageMeter],
})
export class MeterModule implements OnApplicationShutdown {
  constructor(private readonly meter: UsageMeter) {}

  onApplicationShutdown(): Promise<void> {
    return this.meter.close();
  }
}

import { Module, type OnApplicationShutdown } from '@nestjs/common';
import { Functions } from '#functions';
import { Host } from '#host';
import { Jobs } from '#jobs';
import { UsageMeter } from '#usage';
import { TenantRouter } from '../routing/tenant-router.ts';
import { rpcRoute } from './rpc-route.ts';

@Module({
  providers: [
    {
      provide: Functions,
      inject: [Host, Jobs, UsageMeter],
      useFactory: (host: Host, jobs: Jobs, meter: UsageMeter) => new Functions(host, jobs, meter),
    },
  ],
  exports: [Functions],
})
export class FunctionsModule implements OnApplicationShutdown {
  constructor(
    router: TenantRouter,
    private readonly functions: Functions,
  ) {
    router.add(rpcRoute(functions));
  }

  onApplicationShutdown(): Promise<void> {
    return this.functions.close();
  }
}

import { Global, Module, type OnApplicationShutdown } from '@nestjs/common';
import { Host } from '#host';
import { Jobs } from '#jobs';

@Global()
@Module({
  providers: [{ provide: Jobs, inject: [Host], useFactory: (host: Host): Jobs => new Jobs(host) }],
  exports: [Jobs],
})
export class JobsModule implements OnApplicationShutdown {
  constructor(private readonly jobs: Jobs) {}

  onApplicationShutdown(): Promise<void> {
    return this.jobs.close();
  }
}

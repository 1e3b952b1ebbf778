import { Module, type OnApplicationShutdown } from '@nestjs/common';
import { AuditMarks } from '#audit';
import { Host } from '#host';
import { TenantRouter } from '../routing/tenant-router.ts';

/** Tells the workers which tenants have new audit entries to seal, so that they never look into an idle one. */
@Module({})
export class AuditModule implements OnApplicationShutdown {
  private readonly marks: AuditMarks;

  constructor(host: Host, router: TenantRouter) {
    this.marks = new AuditMarks(host.registry, host.logger);
    router.onWrite((tenant) => this.marks.mark(tenant.id));
  }

  onApplicationShutdown(): Promise<void> {
    return this.marks.close();
  }
}

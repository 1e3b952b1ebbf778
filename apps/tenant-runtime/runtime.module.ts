import { Module } from '@nestjs/common';
import { MeterModule } from '#usage';
import { AuditModule } from './audit/audit.module.ts';
import { AuthModule } from './auth/auth.module.ts';
import { EventsModule } from './events/events.module.ts';
import { FilesModule } from './files/files.module.ts';
import { FunctionsModule } from './functions/functions.module.ts';
import { McpModule } from './mcp/mcp.module.ts';
import { OpenApiModule } from './openapi/openapi.module.ts';
import { PermissionsModule } from './permissions/permissions.module.ts';
import { ReadsModule } from './reads/reads.module.ts';
import { RoutingModule } from './routing/routing.module.ts';
import { TenantsModule } from './tenants/tenants.module.ts';
import { TransferModule } from './transfer/transfer.module.ts';
import { WritesModule } from './writes/writes.module.ts';

@Module({
  imports: [
    TenantsModule,
    MeterModule,
    RoutingModule,
    AuthModule,
    ReadsModule,
    WritesModule,
    OpenApiModule,
    AuditModule,
    PermissionsModule,
    EventsModule,
    FunctionsModule,
    TransferModule,
    FilesModule,
    McpModule,
  ],
})
export class RuntimeModule {}

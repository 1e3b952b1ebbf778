import { Module, type DynamicModule } from '@nestjs/common';
import type { Host } from '#host';
import { Jobs } from '#jobs';
import { Registry } from '#registry';
import { UPGRADES, type Upgrade } from '#system-tables';
import { MeterModule } from '#usage';
import { AccessModule } from './access/access.module.ts';
import { ApiModule } from './api/api.module.ts';
import { AuditModule } from './audit/audit.module.ts';
import { BackupsModule } from './backups/backups.module.ts';
import { ClustersModule } from './clusters/clusters.module.ts';
import { ConsoleModule } from './console/console.module.ts';
import { DataTokensModule } from './data-tokens/data-tokens.module.ts';
import { DeploymentsModule } from './deployments/deployments.module.ts';
import { DoctorModule } from './doctor/doctor.module.ts';
import { DomainsModule } from './domains/domains.module.ts';
import { EventsModule } from './events/events.module.ts';
import { ExplainModule } from './explain/explain.module.ts';
import { FilesModule } from './files/files.module.ts';
import { FleetsModule } from './fleets/fleets.module.ts';
import { KNOWN_UPGRADES } from './fleets/tenant-visits.ts';
import { FunctionsModule } from './functions/functions.module.ts';
import { JobsModule } from './jobs/jobs.module.ts';
import { KeysModule } from './keys/keys.module.ts';
import { MailModule } from './mail/mail.module.ts';
import { MembersModule } from './members/members.module.ts';
import { MovesModule } from './moves/moves.module.ts';
import { OperationsModule } from './operations/operations.module.ts';
import { ProvisioningModule } from './provisioning/provisioning.module.ts';
import { ResealingModule } from './resealing/resealing.module.ts';
import { SchemasModule } from './schemas/schemas.module.ts';
import { SessionsModule } from './sessions/sessions.module.ts';
import { SettingsModule } from './settings/settings.module.ts';
import { TenantsModule } from './tenants/tenants.module.ts';
import { TiersModule } from './tiers/tiers.module.ts';
import { UsageModule } from './usage/usage.module.ts';
import { UsersModule } from './users/users.module.ts';
import { WebhooksModule } from './webhooks/webhooks.module.ts';
import { RUNS_WORKERS, Workers } from './workers/workers.ts';

@Module({
  imports: [
    ApiModule,
    SessionsModule,
    ConsoleModule,
    DataTokensModule,
    OperationsModule,
    TenantsModule,
    TiersModule,
    MeterModule,
    UsageModule,
    DomainsModule,
    ProvisioningModule,
    ClustersModule,
    MovesModule,
    KeysModule,
    MembersModule,
    AuditModule,
    DeploymentsModule,
    SchemasModule,
    FleetsModule,
    UsersModule,
    AccessModule,
    ExplainModule,
    SettingsModule,
    MailModule,
    EventsModule,
    WebhooksModule,
    FunctionsModule,
    JobsModule,
    FilesModule,
    BackupsModule,
    ResealingModule,
    DoctorModule,
  ],
})
class ControlPlaneModule {}

export interface ControlPlaneOptions {
  readonly workers?: boolean;
  /** Those of this release, unless given. */
  readonly upgrades?: readonly Upgrade[];
}

/** The server and the worker are the same application; they differ in whether it listens and whether workers start. */
export function controlPlaneModule(
  host: Host,
  registry: Registry,
  { workers = true, upgrades = UPGRADES }: ControlPlaneOptions = {},
): DynamicModule {
  return {
    module: ControlPlaneModule,
    global: true,
    providers: [
      { provide: Registry, useValue: registry },
      { provide: Jobs, useValue: new Jobs(host) },
      { provide: RUNS_WORKERS, useValue: workers },
      { provide: KNOWN_UPGRADES, useValue: upgrades },
      Workers,
    ],
    exports: [Registry, Jobs, Workers, KNOWN_UPGRADES],
  };
}

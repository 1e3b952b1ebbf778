import { Module } from '@nestjs/common';
import { DeploymentsModule } from '../deployments/deployments.module.ts';
import { DryRuns } from './dry-runs.ts';
import { FleetChanges } from './fleet-changes.ts';
import { FleetMembers } from './fleet-members.ts';
import { FleetsController } from './fleets.controller.ts';
import { Fleets } from './fleets.ts';
import { RolloutRunner } from './rollout-runner.ts';
import { RolloutsController } from './rollouts.controller.ts';
import { Rollouts } from './rollouts.ts';
import { STEERING_CONTROLLERS } from './steering.controller.ts';
import { TenantVisits } from './tenant-visits.ts';
import { Upgrader } from './upgrader.ts';
import { UpgradesController } from './upgrades.controller.ts';

@Module({
  imports: [DeploymentsModule],
  controllers: [FleetsController, RolloutsController, UpgradesController, ...STEERING_CONTROLLERS],
  providers: [Fleets, FleetMembers, FleetChanges, Rollouts, RolloutRunner, TenantVisits, DryRuns, Upgrader],
  exports: [Fleets, FleetMembers],
})
export class FleetsModule {}

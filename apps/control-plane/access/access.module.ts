import { Module } from '@nestjs/common';
import { DeploymentsModule } from '../deployments/deployments.module.ts';
import { DeployedSchemas } from './deployed-schemas.ts';
import { GrantsController } from './grants.controller.ts';
import { OverridesController } from './overrides.controller.ts';
import { RolesController } from './roles.controller.ts';

@Module({
  imports: [DeploymentsModule],
  controllers: [RolesController, OverridesController, GrantsController],
  providers: [DeployedSchemas],
  exports: [DeployedSchemas],
})
export class AccessModule {}

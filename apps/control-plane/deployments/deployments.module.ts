import { Module } from '@nestjs/common';
import { ArtifactRetention } from './artifact-retention.ts';
import { ArtifactsController } from './artifacts.controller.ts';
import { Deployer } from './deployer.ts';
import { DeploymentsController } from './deployments.controller.ts';
import { Releases } from './releases.ts';
import { SchemaSources } from './schema-sources.ts';

@Module({
  controllers: [DeploymentsController, ArtifactsController],
  providers: [ArtifactRetention, Deployer, Releases, SchemaSources],
  exports: [Deployer, Releases, SchemaSources],
})
export class DeploymentsModule {}

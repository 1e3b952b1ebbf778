import { Module } from '@nestjs/common';
import { ProvisioningModule } from '../provisioning/provisioning.module.ts';
import { ClustersController } from './clusters.controller.ts';
import { Clusters } from './clusters.ts';
import { Drainer } from './drainer.ts';

@Module({ imports: [ProvisioningModule], controllers: [ClustersController], providers: [Clusters, Drainer] })
export class ClustersModule {}

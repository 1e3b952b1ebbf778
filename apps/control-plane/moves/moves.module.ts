import { Module } from '@nestjs/common';
import { CopiesModule } from '../copies/copies.module.ts';
import { DeploymentsModule } from '../deployments/deployments.module.ts';
import { ProvisioningModule } from '../provisioning/provisioning.module.ts';
import { Cloner } from './cloner.ts';
import { MoveCopies } from './move-copies.ts';
import { Mover } from './mover.ts';
import { MovesController } from './moves.controller.ts';

@Module({
  imports: [CopiesModule, DeploymentsModule, ProvisioningModule],
  controllers: [MovesController],
  providers: [Mover, MoveCopies, Cloner],
})
export class MovesModule {}

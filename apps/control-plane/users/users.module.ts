import { Module } from '@nestjs/common';
import { DeploymentsModule } from '../deployments/deployments.module.ts';
import { Claims } from './claims.ts';
import { UserCredentialsController } from './user-credentials.controller.ts';
import { UsersController } from './users.controller.ts';

@Module({
  imports: [DeploymentsModule],
  controllers: [UsersController, UserCredentialsController],
  providers: [Claims],
})
export class UsersModule {}

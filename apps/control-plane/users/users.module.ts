import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.ts';
import { Claims } from './claims.ts';
import { UserCredentialsController } from './user-credentials.controller.ts';
import { UsersController } from './users.controller.ts';

@Module({
  imports: [AccessModule],
  controllers: [UsersController, UserCredentialsController],
  providers: [Claims],
})
export class UsersModule {}

import { Module } from '@nestjs/common';
import { Claims } from './claims.ts';
import { UserCredentialsController } from './user-credentials.controller.ts';
import { UsersController } from './users.controller.ts';

@Module({ controllers: [UsersController, UserCredentialsController], providers: [Claims] })
export class UsersModule {}

import { Module } from '@nestjs/common';
import { MemberChanges } from './authority.ts';
import { InvitationsController } from './invitations.controller.ts';
import { MembersController } from './members.controller.ts';

@Module({ controllers: [MembersController, InvitationsController], providers: [MemberChanges] })
export class MembersModule {}

import { Global, Module } from '@nestjs/common';
import { OperatorSessions } from './operator-sessions.ts';
import { SessionCookie } from './session-cookie.ts';
import { SessionsController } from './sessions.controller.ts';

@Global()
@Module({
  controllers: [SessionsController],
  providers: [SessionCookie, OperatorSessions],
  exports: [SessionCookie, OperatorSessions],
})
export class SessionsModule {}

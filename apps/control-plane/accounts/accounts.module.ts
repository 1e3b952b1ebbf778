import { Global, Module } from '@nestjs/common';
import { AccountAuthenticator } from './account-authenticator.ts';

@Global()
@Module({ providers: [AccountAuthenticator], exports: [AccountAuthenticator] })
export class AccountsModule {}

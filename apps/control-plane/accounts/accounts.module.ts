import { Global, Module } from '@nestjs/common';
import { AccountAuthenticator } from './account-authenticator.ts';
import { AccountsController } from './accounts.controller.ts';
import { CredentialsController } from './credentials.controller.ts';
import { Realms } from './realms.ts';
import { RecoveryController } from './recovery.controller.ts';
import { SignInController } from './sign-in.controller.ts';
import { SigningKeysController } from './signing-keys.controller.ts';
import { TotpController } from './totp.controller.ts';

@Global()
@Module({
  controllers: [
    SignInController,
    RecoveryController,
    CredentialsController,
    TotpController,
    AccountsController,
    SigningKeysController,
  ],
  providers: [Realms, AccountAuthenticator],
  exports: [Realms, AccountAuthenticator],
})
export class AccountsModule {}

import { Controller } from '@nestjs/common';
import {
  ACCEPTED,
  inputs,
  outputs,
  requestEmailChange,
  requestPasswordReset,
  requestVerification,
  resetPassword,
  verifyEmail,
} from '#identity';
import { accountView, toAccount, type AccountView } from './account-view.ts';
import { Realms, visitOf } from './realms.ts';
import { Endpoint, endpoint, type Call } from '../api/endpoint.ts';

const forgotRoute = endpoint({
  method: 'POST',
  path: '/account/password/forgot',
  summary: 'Mail a token that resets a password',
  access: 'public',
  body: inputs.link,
  status: 202,
  output: outputs.accepted,
});

const resetRoute = endpoint({
  method: 'POST',
  path: '/account/password/reset',
  summary: 'Set a password with the mailed token',
  access: 'public',
  body: inputs.resetPassword,
});

const sendVerificationRoute = endpoint({
  method: 'POST',
  path: '/account/email/send-verification',
  summary: 'Mail a token that verifies an address',
  access: 'public',
  body: inputs.link,
  status: 202,
  output: outputs.accepted,
});

const changeEmailRoute = endpoint({
  method: 'POST',
  path: '/account/email/change',
  summary: 'Mail a token that moves your account to a new address',
  access: 'account',
  body: inputs.changeEmail,
  status: 202,
  output: outputs.accepted,
});

const verifyEmailRoute = endpoint({
  method: 'POST',
  path: '/account/email/verify',
  summary: 'Verify an address, with the mailed token and your session or password',
  access: 'public',
  body: inputs.verifyEmail,
  output: accountView,
});

@Controller()
export class RecoveryController {
  constructor(private readonly realms: Realms) {}

  @Endpoint(forgotRoute)
  async forgot(call: Call<typeof forgotRoute>): Promise<typeof ACCEPTED> {
    await requestPasswordReset(this.realms.accounts, visitOf(call), call.body);
    return ACCEPTED;
  }

  @Endpoint(resetRoute)
  async reset(call: Call<typeof resetRoute>): Promise<void> {
    call.subject.accountId = await resetPassword(this.realms.accounts, visitOf(call), call.body);
  }

  @Endpoint(sendVerificationRoute)
  async sendVerification(call: Call<typeof sendVerificationRoute>): Promise<typeof ACCEPTED> {
    await requestVerification(this.realms.accounts, visitOf(call), call.body);
    return ACCEPTED;
  }

  @Endpoint(changeEmailRoute)
  async changeEmail(call: Call<typeof changeEmailRoute>): Promise<typeof ACCEPTED> {
    await requestEmailChange(await this.realms.accountSession(call), call.body);
    return ACCEPTED;
  }

  @Endpoint(verifyEmailRoute)
  async verifyEmail(call: Call<typeof verifyEmailRoute>): Promise<AccountView> {
    const bySession = call.body.password === undefined && this.realms.claimsSession(call);
    const signedIn = bySession ? await this.realms.accountSession(call) : undefined;
    const user = await verifyEmail(this.realms.accounts, visitOf(call), call.body, signedIn?.user.id);
    call.subject.accountId = user.id;
    return toAccount(user);
  }
}

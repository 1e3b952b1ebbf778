import { Controller } from '@nestjs/common';
import { ACCEPTED, answerChallenge, inputs, login, refresh, register, revokeSession, showUser } from '#identity';
import {
  accountView,
  signedInView,
  toAccount,
  toSignedIn,
  type AccountView,
  type SignedInView,
} from './account-view.ts';
import { Realms, visitOf } from './realms.ts';
import { Endpoint, endpoint, type Call } from '../api/endpoint.ts';
import { Reply } from '../api/reply.ts';

const signUpRoute = endpoint({
  method: 'POST',
  path: '/signup',
  summary: 'Create an account and sign in; 202 where addresses must be verified first',
  access: 'public',
  body: inputs.register,
  status: 201,
  output: signedInView,
});

const loginRoute = endpoint({
  method: 'POST',
  path: '/login',
  summary: 'Sign in with a password',
  access: 'public',
  body: inputs.login,
  output: signedInView,
  changes: false,
});

const answerChallengeRoute = endpoint({
  method: 'POST',
  path: '/account/totp/verify',
  summary: 'Finish a sign-in that asked for a second factor',
  access: 'public',
  body: inputs.challenge,
  output: signedInView,
  changes: false,
});

const refreshRoute = endpoint({
  method: 'POST',
  path: '/refresh',
  summary: 'Trade a refresh token for new tokens',
  access: 'public',
  body: inputs.refresh,
  output: signedInView,
  changes: false,
});

const logoutRoute = endpoint({
  method: 'POST',
  path: '/logout',
  summary: 'End this session',
  access: 'account',
});

const showRoute = endpoint({
  method: 'GET',
  path: '/account',
  summary: 'Show your account',
  access: 'account',
  output: accountView,
});

@Controller()
export class SignInController {
  constructor(private readonly realms: Realms) {}

  @Endpoint(signUpRoute)
  async signUp(call: Call<typeof signUpRoute>): Promise<SignedInView | Reply> {
    const signedIn = await register(await this.realms.keyedAccounts(), visitOf(call), call.body);
    call.subject.accountId = signedIn?.user.id;
    return signedIn ? toSignedIn(signedIn) : Reply.value(ACCEPTED, 202);
  }

  @Endpoint(loginRoute)
  async login(call: Call<typeof loginRoute>): Promise<SignedInView> {
    return toSignedIn(await login(await this.realms.keyedAccounts(), visitOf(call), call.body));
  }

  @Endpoint(answerChallengeRoute)
  async answerChallenge(call: Call<typeof answerChallengeRoute>): Promise<SignedInView> {
    return toSignedIn(await answerChallenge(await this.realms.keyedAccounts(), visitOf(call), call.body));
  }

  @Endpoint(refreshRoute)
  async refresh(call: Call<typeof refreshRoute>): Promise<SignedInView> {
    return toSignedIn(await refresh(await this.realms.keyedAccounts(), visitOf(call), call.body.refreshToken));
  }

  @Endpoint(logoutRoute)
  async logout(call: Call<typeof logoutRoute>): Promise<void> {
    const signedIn = await this.realms.accountSession(call);
    return revokeSession(signedIn, signedIn.session.id);
  }

  @Endpoint(showRoute)
  async show(call: Call<typeof showRoute>): Promise<AccountView> {
    return toAccount(await showUser(this.realms.accounts, call.caller.id));
  }
}

import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import {
  ACCEPTED,
  answerChallenge,
  endSession,
  inputs,
  login,
  register,
  resumeSession,
  sessionCall,
  userView,
  type SessionCall,
  type SignedIn,
} from '#identity';
import { Problem } from '#problem';
import { accountView, toAccount } from '../accounts/account-view.ts';
import { Realms, visitOf } from '../accounts/realms.ts';
import { Endpoint, endpoint, type AnyCall, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';
import { Reply } from '../api/reply.ts';
import { linkTo } from '../console/pages.ts';
import { OperatorSessions, unlessSignedOut } from './operator-sessions.ts';
import { SessionCookie, type CookieContent } from './session-cookie.ts';

const sessionView = z.object({
  kind: z
    .enum(['anonymous', 'account', 'operator'])
    .describe('`operator` is the operator token, which has no account.'),
  operator: z.boolean(),
  account: accountView.nullable(),
  expiresAt: timestamp.nullable(),
});

type SessionView = z.output<typeof sessionView>;

const SIGNED_OUT: SessionView = { kind: 'anonymous', operator: false, account: null, expiresAt: null };
const opening = { method: 'POST', access: 'public', setsCookie: true, output: sessionView } as const;

const showRoute = endpoint({
  method: 'GET',
  path: '/session',
  summary: 'Say whom the session cookie stands for, if anyone',
  access: 'public',
  output: sessionView,
});

const loginRoute = endpoint({
  ...opening,
  path: '/session',
  summary: 'Sign a browser in with a password',
  body: inputs.login,
  changes: false,
});

const answerChallengeRoute = endpoint({
  ...opening,
  path: '/session/totp',
  summary: "Finish a browser's sign-in that asked for a second factor",
  body: inputs.challenge,
  changes: false,
});

const signUpRoute = endpoint({
  ...opening,
  path: '/session/signup',
  summary: 'Create an account and sign a browser in; 202 where addresses must be verified first',
  body: inputs.register,
  status: 201,
});

const operatorRoute = endpoint({
  ...opening,
  path: '/session/operator',
  summary: 'Sign a browser in with the operator token, or with the token of a link',
  body: z.object({ token: z.string().min(1) }),
});

const logoutRoute = endpoint({
  method: 'DELETE',
  path: '/session',
  summary: "End the cookie's session, if it has one, and clear the cookie",
  access: 'public',
  setsCookie: true,
  changes: false,
});

const linkRoute = endpoint({
  method: 'POST',
  path: '/session/links',
  summary: 'With the operator token, make a link that signs one browser in as the operator',
  access: 'operator',
  status: 201,
  output: z.object({ url: z.string(), expiresAt: timestamp }),
});

@Controller()
export class SessionsController {
  constructor(
    private readonly host: Host,
    private readonly realms: Realms,
    private readonly cookie: SessionCookie,
    private readonly operators: OperatorSessions,
  ) {}

  @Endpoint(showRoute)
  async show(call: Call<typeof showRoute>): Promise<SessionView> {
    return (await this.describe(call).catch(unlessSignedOut)) ?? SIGNED_OUT;
  }

  @Endpoint(loginRoute)
  async login(call: Call<typeof loginRoute>): Promise<Reply> {
    return this.enter(call, await login(await this.realms.keyedAccounts(), visitOf(call), call.body));
  }

  @Endpoint(answerChallengeRoute)
  async answerChallenge(call: Call<typeof answerChallengeRoute>): Promise<Reply> {
    return this.enter(call, await answerChallenge(await this.realms.keyedAccounts(), visitOf(call), call.body));
  }

  @Endpoint(signUpRoute)
  async signUp(call: Call<typeof signUpRoute>): Promise<Reply> {
    const signedIn = await register(await this.realms.keyedAccounts(), visitOf(call), call.body);
    call.subject.accountId = signedIn?.user.id;
    return signedIn ? this.enter(call, signedIn) : Reply.value(ACCEPTED, 202);
  }

  @Endpoint(operatorRoute)
  async enterAsOperator(call: Call<typeof operatorRoute>): Promise<Reply> {
    const { token, expiresAt } = await this.operators.open(call.body.token);
    call.subject.isOperator = true;
    return this.replace(call, { kind: 'operator', token }, operatorView(expiresAt), expiresAt);
  }

  @Endpoint(logoutRoute)
  async logout(call: Call<typeof logoutRoute>): Promise<Reply> {
    await this.leave(call).catch(unlessSignedOut);
    return Reply.empty(204, this.cookie.clear());
  }

  /** A session that could make links could renew itself for ever, and an account could act without its name. */
  @Endpoint(linkRoute)
  async link({ caller }: Call<typeof linkRoute>): Promise<{ url: string; expiresAt: Date }> {
    if (caller.kind !== 'operator' || caller.sessionHash !== undefined) {
      throw new Problem('forbidden', 'Only the operator token itself can make a link. An account signs in as itself.');
    }
    const { token, expiresAt } = await this.operators.link();
    return { url: linkTo(this.host.config, 'operator', token), expiresAt };
  }

  private async describe(call: AnyCall): Promise<SessionView> {
    const held = this.cookie.read(call.endpoint.method, call.headers);
    if (!held) return SIGNED_OUT;
    if (held.kind === 'operator') return operatorView((await this.operators.resume(held.token)).expiresAt);
    return viewOf(await resumeSession(this.realms.accounts, held.accountId, held.sessionId));
  }

  /** The session's bearer tokens never leave the server. */
  private async enter(call: AnyCall, { accessToken }: SignedIn): Promise<Reply> {
    const opened = await sessionCall(await this.realms.keyedAccounts(), visitOf(call), accessToken);
    const { user, session } = opened;
    const held = { kind: 'account', accountId: user.id, sessionId: session.id } as const;
    return this.replace(call, held, viewOf(opened), session.expiresAt);
  }

  private async replace(call: AnyCall, held: CookieContent, view: SessionView, expiresAt: Date): Promise<Reply> {
    await this.leave(call).catch(unlessSignedOut);
    return Reply.value(view, undefined, this.cookie.set(held, expiresAt));
  }

  private async leave(call: AnyCall): Promise<void> {
    const held = this.cookie.read(call.endpoint.method, call.headers);
    if (held?.kind === 'operator') await this.operators.end(held.token);
    else if (held) await endSession(this.realms.accounts, visitOf(call), held.accountId, held.sessionId);
  }
}

function operatorView(expiresAt: Date): SessionView {
  return { kind: 'operator', operator: true, account: null, expiresAt: expiresAt.toISOString() };
}

function viewOf({ user, session }: Pick<SessionCall, 'user' | 'session'>): SessionView {
  const account = toAccount(userView(user));
  return { kind: 'account', operator: account.operator, account, expiresAt: session.expiresAt.toISOString() };
}

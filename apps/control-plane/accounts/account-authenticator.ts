import { Injectable } from '@nestjs/common';
import { identify, resumeSession } from '#identity';
import type { SignedInAccount } from '../api/caller.ts';
import { OPERATOR_ROLE } from './account-view.ts';
import { Realms } from './realms.ts';
import { covers, type TokenScope } from './token-scopes.ts';

@Injectable()
export class AccountAuthenticator {
  constructor(private readonly realms: Realms) {}

  /** Nothing is cached, so whatever is revoked stops working at once. */
  async authenticate(token: string): Promise<SignedInAccount> {
    const caller = await identify(await this.realms.keyedAccounts(), token);
    const { id, email, roles } = caller.user;
    const sessionId = caller.via === 'session' ? caller.session.id : null;
    const lacks = (scope: TokenScope): boolean => caller.via === 'api-key' && !covers(caller.scopes, scope);
    const horizon = lacks('credentials') ? new Date(caller.expiresAt) : null;
    return { id, email, operator: roles.includes(OPERATOR_ROLE), sessionId, readOnly: lacks('write'), horizon };
  }

  /** For the session that a cookie names. */
  async resume(accountId: string, sessionId: string): Promise<SignedInAccount> {
    const { id, email, roles } = (await resumeSession(this.realms.accounts, accountId, sessionId)).user;
    return { id, email, operator: roles.includes(OPERATOR_ROLE), sessionId, readOnly: false, horizon: null };
  }
}

import { Injectable } from '@nestjs/common';
import { identify } from '#identity';
import type { SignedInAccount } from '../api/caller.ts';
import { OPERATOR_ROLE } from './account-view.ts';
import { Realms } from './realms.ts';

@Injectable()
export class AccountAuthenticator {
  constructor(private readonly realms: Realms) {}

  /** Nothing is cached, so whatever is revoked stops working at once. */
  async authenticate(token: string): Promise<SignedInAccount> {
    const caller = await identify(this.realms.accounts, token);
    const { id, email, roles } = caller.user;
    const sessionId = caller.via === 'session' ? caller.session.id : null;
    return { id, email, operator: roles.includes(OPERATOR_ROLE), sessionId };
  }
}

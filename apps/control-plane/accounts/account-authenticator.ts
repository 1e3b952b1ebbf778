import { Injectable } from '@nestjs/common';
import { Problem } from '#problem';
import type { SignedInAccount } from '../api/caller.ts';

@Injectable()
export class AccountAuthenticator {
  authenticate(_token: string): Promise<SignedInAccount> {
    return Promise.reject(new Problem('invalid_token', 'The token is not valid.'));
  }
}

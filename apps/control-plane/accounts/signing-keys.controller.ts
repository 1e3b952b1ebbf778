import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Installation, Registry } from '#registry';
import { rotatedKeys, signingKey, type SigningKey } from '#settings';
import { Endpoint, endpoint, type Call } from '../api/endpoint.ts';
import { pageOf, type Page } from '../api/paging.ts';
import { Realms } from './realms.ts';

const listRoute = endpoint({
  method: 'GET',
  path: '/signing-keys',
  summary: "List the keys of accounts' access tokens; the first one signs",
  access: 'operator',
  output: pageOf(signingKey),
});

const rotateRoute = endpoint({
  method: 'POST',
  path: '/signing-keys/rotate',
  summary: "Sign accounts' tokens with a new key; with revoke, refuse the tokens of the old ones at once",
  access: 'operator',
  body: z.object({ revoke: z.boolean().default(false) }),
  output: pageOf(signingKey),
});

@Controller()
export class SigningKeysController {
  constructor(
    private readonly realms: Realms,
    private readonly registry: Registry,
  ) {}

  @Endpoint(listRoute)
  async list(): Promise<Page<SigningKey>> {
    return { items: (await this.realms.keyedAccounts()).signingKeys, nextCursor: null };
  }

  @Endpoint(rotateRoute)
  rotate({ body }: Call<typeof rotateRoute>): Promise<Page<SigningKey>> {
    const { signingKeys: initial, settings } = this.realms.accounts;
    return this.registry.transaction(async ({ entities }) => {
      const { id, signingKeys } = await entities.findOneOrFail(Installation, {
        where: {},
        lock: { mode: 'pessimistic_write' },
      });
      const items = rotatedKeys(signingKeys ?? initial, settings.accessTokenSeconds, body.revoke);
      await entities.update(Installation, { id }, { signingKeys: items });
      return { items, nextCursor: null };
    });
  }
}

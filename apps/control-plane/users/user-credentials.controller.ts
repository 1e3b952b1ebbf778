import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { fields, listApiKeys, listSessions, outputs, revokeApiKey, showUser, signOutUser, type Realm } from '#identity';
import { authorOf, Realms } from '../accounts/realms.ts';
import { Endpoint, endpoint, type Call } from '../api/endpoint.ts';
import { pageOf } from '../api/paging.ts';
import { Reply } from '../api/reply.ts';

const params = z.object({ id: fields.userId });

const listSessionsRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/users/:id/sessions',
  summary: "List an end user's sessions",
  access: 'viewer',
  params,
  output: pageOf(outputs.session),
});

const signOutRoute = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/users/:id/sessions',
  summary: "End all of an end user's sessions",
  access: 'admin',
  params,
});

const listKeysRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/users/:id/keys',
  summary: "List an end user's API keys",
  access: 'viewer',
  params,
  output: pageOf(outputs.apiKey),
});

const revokeKeyRoute = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/users/:id/keys/:keyId',
  summary: "Revoke an end user's API key",
  access: 'admin',
  params: params.extend({ keyId: z.guid() }),
});

@Controller()
export class UserCredentialsController {
  constructor(private readonly realms: Realms) {}

  @Endpoint(listSessionsRoute)
  listSessions(call: Call<typeof listSessionsRoute>): Promise<Reply> {
    return this.list(call, listSessions);
  }

  @Endpoint(signOutRoute)
  signOut(call: Call<typeof signOutRoute>): Promise<void> {
    return signOutUser(this.realms.of(call.tenant), authorOf(call), call.params.id);
  }

  @Endpoint(listKeysRoute)
  listKeys(call: Call<typeof listKeysRoute>): Promise<Reply> {
    return this.list(call, listApiKeys);
  }

  @Endpoint(revokeKeyRoute)
  revokeKey(call: Call<typeof revokeKeyRoute>): Promise<void> {
    return revokeApiKey(this.realms.of(call.tenant), authorOf(call), call.params.id, call.params.keyId);
  }

  private async list(
    call: Call<typeof listSessionsRoute | typeof listKeysRoute>,
    read: (realm: Realm, userId: string) => Promise<unknown[]>,
  ): Promise<Reply> {
    const realm = this.realms.of(call.tenant);
    const { id } = await showUser(realm, call.params.id);
    return Reply.value({ items: await read(realm, id), nextCursor: null });
  }
}

import { Controller } from '@nestjs/common';
import { z } from 'zod';
import {
  changePassword,
  createApiKey,
  inputs,
  listApiKeys,
  listSessions,
  outputs,
  revokeApiKey,
  revokeOtherSessions,
  revokeSession,
} from '#identity';
import { authorOf, Realms } from './realms.ts';
import { Endpoint, endpoint, type Call } from '../api/endpoint.ts';
import { byId } from '../api/fields.ts';
import { pageOf } from '../api/paging.ts';
import { Reply } from '../api/reply.ts';
import { newToken } from './token-scopes.ts';

const changePasswordRoute = endpoint({
  method: 'POST',
  path: '/account/password/change',
  summary: 'Change your password, and end your other sessions',
  access: 'account',
  body: inputs.changePassword,
});

const listSessionsRoute = endpoint({
  method: 'GET',
  path: '/account/sessions',
  summary: 'List your sessions',
  access: 'account',
  output: pageOf(outputs.session),
});

const revokeOtherSessionsRoute = endpoint({
  method: 'DELETE',
  path: '/account/sessions',
  summary: 'End all your sessions but this one',
  access: 'account',
});

const revokeSessionRoute = endpoint({
  method: 'DELETE',
  path: '/account/sessions/:id',
  summary: 'End one of your sessions',
  access: 'account',
  params: byId,
});

const createTokenRoute = endpoint({
  method: 'POST',
  path: '/account/tokens',
  summary: 'Create a personal token, which is shown only in this answer',
  access: 'account',
  body: newToken,
  status: 201,
  output: outputs.apiKey.extend({ token: z.string() }),
});

const listTokensRoute = endpoint({
  method: 'GET',
  path: '/account/tokens',
  summary: 'List your personal tokens',
  access: 'account',
  output: pageOf(outputs.apiKey),
});

const revokeTokenRoute = endpoint({
  method: 'DELETE',
  path: '/account/tokens/:id',
  summary: 'Revoke a personal token',
  access: 'account',
  params: byId,
});

@Controller()
export class CredentialsController {
  constructor(private readonly realms: Realms) {}

  @Endpoint(changePasswordRoute)
  async changePassword(call: Call<typeof changePasswordRoute>): Promise<void> {
    return changePassword(await this.realms.accountSession(call), call.body);
  }

  @Endpoint(listSessionsRoute)
  async listSessions(call: Call<typeof listSessionsRoute>): Promise<Reply> {
    const { realm, user, session } = await this.realms.accountSession(call);
    return Reply.value({ items: await listSessions(realm, user.id, session.id), nextCursor: null });
  }

  @Endpoint(revokeOtherSessionsRoute)
  async revokeOtherSessions(call: Call<typeof revokeOtherSessionsRoute>): Promise<void> {
    return revokeOtherSessions(await this.realms.accountSession(call));
  }

  @Endpoint(revokeSessionRoute)
  async revokeSession(call: Call<typeof revokeSessionRoute>): Promise<void> {
    return revokeSession(await this.realms.accountSession(call), call.params.id);
  }

  @Endpoint(createTokenRoute)
  async createToken(call: Call<typeof createTokenRoute>): Promise<Reply> {
    const { key, ...shown } = await createApiKey(await this.realms.accountSession(call), call.body);
    return Reply.value({ ...shown, token: key });
  }

  @Endpoint(listTokensRoute)
  async listTokens(call: Call<typeof listTokensRoute>): Promise<Reply> {
    const { realm, user } = await this.realms.accountSession(call);
    const items = await listApiKeys(realm, user.id);
    return Reply.value({ items, nextCursor: null });
  }

  @Endpoint(revokeTokenRoute)
  async revokeToken(call: Call<typeof revokeTokenRoute>): Promise<void> {
    const { realm, user } = await this.realms.accountSession(call);
    return revokeApiKey(realm, authorOf(call), user.id, call.params.id);
  }
}

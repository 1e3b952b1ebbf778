import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { changeUser, createUser, deleteUser, fields, outputs, showUser } from '#identity';
import { stringifyJson } from '#values';
import { authorOf, Realms } from '../accounts/realms.ts';
import { Endpoint, endpoint, type Call } from '../api/endpoint.ts';
import { pageOf } from '../api/paging.ts';
import { Reply } from '../api/reply.ts';
import { Tiers } from '../tiers/tiers.ts';
import { Claims } from './claims.ts';
import { userPage, userQuery } from './user-page.ts';

const params = z.object({ id: fields.userId });

const userInput = z
  .strictObject({
    email: fields.email,
    password: fields.password,
    passwordHash: fields.passwordHash,
    roles: fields.roles,
    claims: z.record(z.string(), z.unknown()),
    disabled: z.boolean(),
    totpEnabled: z.literal(false),
  })
  .partial();

const createRoute = endpoint({
  method: 'POST',
  path: '/tenants/:slug/users',
  summary: 'Create an end user, whose address counts as verified',
  access: 'admin',
  body: userInput.omit({ totpEnabled: true }).extend({ id: fields.userId.optional(), email: fields.email }),
  status: 201,
  output: outputs.user,
});

const listRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/users',
  summary: 'List end users',
  access: 'viewer',
  query: userQuery,
  output: pageOf(outputs.user),
});

const showRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/users/:id',
  summary: 'Show an end user',
  access: 'viewer',
  params,
  output: outputs.user,
});

const changeRoute = endpoint({
  method: 'PATCH',
  path: '/tenants/:slug/users/:id',
  summary: 'Change or disable an end user; roles and claims are replaced whole',
  access: 'admin',
  params,
  body: userInput,
  output: outputs.user,
});

const deleteRoute = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/users/:id',
  summary: 'Delete an end user, but none of their records',
  access: 'admin',
  params,
});

@Controller()
export class UsersController {
  constructor(
    private readonly realms: Realms,
    private readonly claims: Claims,
    private readonly tiers: Tiers,
  ) {}

  @Endpoint(createRoute)
  async create(call: Call<typeof createRoute>): Promise<Reply> {
    const realm = { ...this.realms.of(call.tenant), tier: await this.tiers.of(call.tenant) };
    return reply(await createUser(realm, authorOf(call), { ...call.body, claims: await this.claims.of(call) }));
  }

  @Endpoint(listRoute)
  async list(call: Call<typeof listRoute>): Promise<Reply> {
    return reply(await userPage(this.realms.of(call.tenant), call));
  }

  @Endpoint(showRoute)
  async show(call: Call<typeof showRoute>): Promise<Reply> {
    return reply(await showUser(this.realms.of(call.tenant), call.params.id));
  }

  @Endpoint(changeRoute)
  async change(call: Call<typeof changeRoute>): Promise<Reply> {
    const input = { ...call.body, claims: await this.claims.of(call) };
    return reply(await changeUser(this.realms.of(call.tenant), authorOf(call), call.params.id, input));
  }

  @Endpoint(deleteRoute)
  delete(call: Call<typeof deleteRoute>): Promise<void> {
    return deleteUser(this.realms.of(call.tenant), authorOf(call), call.params.id);
  }
}

function reply(value: unknown): Reply {
  return Reply.json(stringifyJson(value));
}

import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { changeUser, createUser, fields, showUser, type UserInput } from '#identity';
import { Problem } from '#problem';
import { accountView, OPERATOR_ROLE, toAccount, type AccountView } from './account-view.ts';
import { authorOf, Realms } from './realms.ts';
import { Endpoint, endpoint, type AnyCall, type Call } from '../api/endpoint.ts';
import { pageOf, type Page } from '../api/paging.ts';
import { userPage, userQuery } from '../users/user-page.ts';

const params = z.object({ id: fields.userId });

const accountInput = z
  .strictObject({
    email: fields.email,
    password: fields.password,
    operator: z.boolean(),
    disabled: z.boolean(),
    totpEnabled: z.literal(false),
  })
  .partial();

const createRoute = endpoint({
  method: 'POST',
  path: '/accounts',
  summary: 'Create an account, also while signup is closed',
  access: 'operator',
  body: accountInput.pick({ email: true, password: true, operator: true }).required({ email: true }),
  status: 201,
  output: accountView,
});

const listRoute = endpoint({
  method: 'GET',
  path: '/accounts',
  summary: 'List accounts',
  access: 'operator',
  query: userQuery,
  output: pageOf(accountView),
});

const showRoute = endpoint({
  method: 'GET',
  path: '/accounts/:id',
  summary: 'Show an account',
  access: 'operator',
  params,
  output: accountView,
});

const changeRoute = endpoint({
  method: 'PATCH',
  path: '/accounts/:id',
  summary: 'Change or disable an account, or make it an operator',
  access: 'operator',
  params,
  body: accountInput,
  output: accountView,
});

@Controller()
export class AccountsController {
  constructor(private readonly realms: Realms) {}

  @Endpoint(createRoute)
  async create(call: Call<typeof createRoute>): Promise<AccountView> {
    return toAccount(await createUser(this.realms.accounts, authorOf(call), changesOf(call, call.body)));
  }

  @Endpoint(listRoute)
  async list(call: Call<typeof listRoute>): Promise<Page<AccountView>> {
    const page = await userPage(this.realms.accounts, call);
    return { ...page, items: page.items.map(toAccount) };
  }

  @Endpoint(showRoute)
  async show(call: Call<typeof showRoute>): Promise<AccountView> {
    return toAccount(await showUser(this.realms.accounts, call.params.id));
  }

  @Endpoint(changeRoute)
  async change(call: Call<typeof changeRoute>): Promise<AccountView> {
    return toAccount(
      await changeUser(this.realms.accounts, authorOf(call), call.params.id, changesOf(call, call.body)),
    );
  }
}

function changesOf({ caller }: AnyCall, { operator, ...input }: z.output<typeof accountInput>): UserInput {
  // Or else a token that expires could set a password that does not.
  if (caller.kind === 'account' && caller.sessionId === null)
    throw new Problem('forbidden', 'A personal token cannot create or change accounts. Sign in first.');
  return operator === undefined ? input : { ...input, roles: operator ? [OPERATOR_ROLE] : [] };
}

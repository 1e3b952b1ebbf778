import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { changeRole, createRole, deleteRole, listRoles, roleFields, roleName, showRole, type RoleView } from '#access';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { pageByName, pageOf, pageQuery, type Page } from '../api/paging.ts';
import { DeployedSchemas } from './deployed-schemas.ts';

const params = z.object({ name: roleName });

const roleView = z.object({
  name: z.string(),
  description: z.string().nullable(),
  inherits: z.array(z.string()),
  permissions: z.array(z.string()),
  source: z.enum(['schema', 'api']),
});

const createRoute = endpoint({
  method: 'POST',
  path: '/tenants/:slug/roles',
  summary: 'Create a role for end users',
  access: 'admin',
  body: roleFields.extend({ name: roleName }),
  status: 201,
  output: roleView,
});

const listRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/roles',
  summary: 'List the roles of the schema and of the API, by name',
  access: 'viewer',
  query: pageQuery,
  output: pageOf(roleView),
});

const showRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/roles/:name',
  summary: 'Show a role',
  access: 'viewer',
  params,
  output: roleView,
});

const changeRoute = endpoint({
  method: 'PATCH',
  path: '/tenants/:slug/roles/:name',
  summary: 'Change a role that is not in the schema; lists are replaced whole',
  access: 'admin',
  params,
  body: roleFields,
  output: roleView,
});

const deleteRoute = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/roles/:name',
  summary: 'Delete a role that nothing uses',
  access: 'admin',
  params,
});

@Controller()
export class RolesController {
  constructor(private readonly schemas: DeployedSchemas) {}

  @Endpoint(createRoute)
  async create(call: Call<typeof createRoute>): Promise<RoleView> {
    return createRole(await this.schemas.administration(call), call.body.name, call.body);
  }

  @Endpoint(listRoute)
  async list(call: Call<typeof listRoute>): Promise<Page<RoleView>> {
    const { realm, schema } = await this.schemas.administration(call);
    return pageByName(call, await listRoles(realm, schema));
  }

  @Endpoint(showRoute)
  async show(call: Call<typeof showRoute>): Promise<RoleView> {
    const { realm, schema } = await this.schemas.administration(call);
    return showRole(realm, schema, call.params.name);
  }

  @Endpoint(changeRoute)
  async change(call: Call<typeof changeRoute>): Promise<RoleView> {
    return changeRole(await this.schemas.administration(call), call.params.name, call.body);
  }

  @Endpoint(deleteRoute)
  async delete(call: Call<typeof deleteRoute>): Promise<void> {
    return deleteRole(await this.schemas.administration(call), call.params.name);
  }
}

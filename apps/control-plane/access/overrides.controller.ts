import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { overrideFields, setOverrides, showOverrides, type Overrides } from '#access';
import { fields } from '#identity';
import { authorOf, Realms } from '../accounts/realms.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';

const params = z.object({ id: fields.anyUserId });
const output = z.object({ allow: z.array(z.string()), deny: z.array(z.string()) });

const showRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/users/:id/overrides',
  summary: 'Show the permissions that are allowed and denied to one end user',
  access: 'viewer',
  params,
  output,
});

const setRoute = endpoint({
  method: 'PUT',
  path: '/tenants/:slug/users/:id/overrides',
  summary: "Replace an end user's permission overrides",
  access: 'admin',
  params,
  body: overrideFields,
  output,
});

@Controller()
export class OverridesController {
  constructor(private readonly realms: Realms) {}

  @Endpoint(showRoute)
  show({ tenant, params: { id } }: Call<typeof showRoute>): Promise<Overrides> {
    return showOverrides(this.realms.of(tenant), id);
  }

  @Endpoint(setRoute)
  set(call: Call<typeof setRoute>): Promise<Overrides> {
    return setOverrides(this.realms.of(call.tenant), authorOf(call), call.params.id, call.body);
  }
}

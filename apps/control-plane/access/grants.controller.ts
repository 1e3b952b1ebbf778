import { Controller } from '@nestjs/common';
import { z } from 'zod';
import {
  countGrants,
  createGrant,
  GRANT_STATUSES,
  grantFields,
  listGrants,
  revokeGrant,
  showGrant,
  type GrantView,
} from '#access';
import { fields } from '#identity';
import { authorOf, Realms } from '../accounts/realms.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { actor, byId, expiry, timestamp } from '../api/fields.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { DeployedSchemas } from './deployed-schemas.ts';

const status = z.enum(GRANT_STATUSES);
const filter = z.string().optional();

const grantView = z.object({
  id: z.string(),
  userId: z.string(),
  role: z.string(),
  scope: z.string(),
  model: z.string().nullable(),
  reason: z.string().nullable(),
  status,
  createdAt: timestamp,
  createdBy: actor,
  expiresAt: timestamp.nullable(),
  revokedAt: timestamp.nullable(),
  revokedBy: actor.nullable(),
});

const createRoute = endpoint({
  method: 'POST',
  path: '/tenants/:slug/grants',
  summary: 'Give an end user a role on one scope',
  access: 'admin',
  body: grantFields.extend({
    userId: fields.anyUserId,
    reason: fields.plainText.max(500).nullish(),
    expiresAt: expiry.nullish(),
  }),
  status: 201,
  output: grantView,
});

const listRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/grants',
  summary: 'List grants, with those that have ended, newest first',
  access: 'viewer',
  query: pageQuery.extend({ userId: filter, role: filter, scope: filter, model: filter, status: status.optional() }),
  output: pageOf(grantView),
});

const showRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/grants/:id',
  summary: 'Show a grant',
  access: 'viewer',
  params: byId,
  output: grantView,
});

const revokeRoute = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/grants/:id',
  summary: 'Revoke a grant, which stays in the list',
  access: 'admin',
  params: byId,
});

@Controller()
export class GrantsController {
  constructor(
    private readonly realms: Realms,
    private readonly schemas: DeployedSchemas,
  ) {}

  @Endpoint(createRoute)
  async create(call: Call<typeof createRoute>): Promise<GrantView> {
    const { userId, role, scope, model = null, reason = null, expiresAt = null } = call.body;
    const grant = { userId, role, scope: String(scope), model, reason, expiresAt };
    return createGrant(await this.schemas.administration(call), grant);
  }

  @Endpoint(listRoute)
  async list(call: Call<typeof listRoute>): Promise<Page<GrantView>> {
    const { query } = call;
    const realm = this.realms.of(call.tenant);
    const grants = await listGrants(realm, query, { beforeId: readCursor(call, z.guid()), limit: query.limit + 1 });
    return toPage(call, grants, ({ id }) => id, query.count ? await countGrants(realm, query) : undefined);
  }

  @Endpoint(showRoute)
  show({ tenant, params }: Call<typeof showRoute>): Promise<GrantView> {
    return showGrant(this.realms.of(tenant), params.id);
  }

  @Endpoint(revokeRoute)
  revoke(call: Call<typeof revokeRoute>): Promise<void> {
    return revokeGrant(this.realms.of(call.tenant), authorOf(call), call.params.id);
  }
}

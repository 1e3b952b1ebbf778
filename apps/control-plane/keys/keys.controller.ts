import { Controller } from '@nestjs/common';
import { IsNull, MoreThan, Or } from 'typeorm';
import { v7 as timeOrderedId } from 'uuid';
import { z } from 'zod';
import { enforce, Problem } from '#problem';
import { Registry, ServiceKey } from '#registry';
import { hashToken, randomToken, SERVICE_KEY_PREFIX } from '#secrets';
import { horizonOf, requireUnbounded } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { byId, displayName, expiry, timestamp } from '../api/fields.ts';
import { findPage, NEWEST_FIRST } from '../api/find-page.ts';
import { pageOf, pageQuery, type Page } from '../api/paging.ts';
import { SERVICE_KEYS } from '../limits.ts';
import { TenantChanges } from '../tenants/tenant-changes.ts';

const SHOWN_CHARACTERS = SERVICE_KEY_PREFIX.length + 6;

const keyView = z.object({
  id: z.string(),
  name: z.string(),
  prefix: z.string(),
  createdAt: timestamp,
  expiresAt: timestamp.nullable(),
  revokedAt: timestamp.nullable(),
});

const createKey = endpoint({
  method: 'POST',
  path: '/tenants/:slug/keys',
  summary: 'Create a service key, which is shown only in this answer',
  access: 'admin',
  body: z.object({ name: displayName, expiresAt: expiry.nullish() }),
  status: 201,
  output: keyView.extend({ key: z.string() }),
});

const listKeys = endpoint({
  method: 'GET',
  path: '/tenants/:slug/keys',
  summary: 'List service keys, newest first',
  access: 'viewer',
  query: pageQuery,
  output: pageOf(keyView),
});

const revokeKey = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/keys/:id',
  summary: 'Revoke a service key',
  access: 'admin',
  anyStatus: true,
  params: byId,
});

@Controller()
export class KeysController {
  constructor(
    private readonly registry: Registry,
    private readonly changes: TenantChanges,
  ) {}

  @Endpoint(createKey)
  create({ tenant: { id: tenantId }, caller, body }: Call<typeof createKey>): Promise<ServiceKey & { key: string }> {
    const horizon = horizonOf(caller);
    const { expiresAt = horizon } = body;
    if (horizon && (expiresAt === null || expiresAt > horizon))
      requireUnbounded(caller, 'create a key that ends later');
    return this.changes.apply(tenantId, async ({ entities }) => {
      const usable = { tenantId, revokedAt: IsNull(), expiresAt: Or(IsNull(), MoreThan(new Date())) };
      enforce(SERVICE_KEYS, (await entities.countBy(ServiceKey, usable)) + 1, 'Revoke one first.');
      const key = randomToken(SERVICE_KEY_PREFIX);
      const row = {
        id: timeOrderedId(),
        tenantId,
        name: body.name,
        hash: hashToken(key),
        prefix: key.slice(0, SHOWN_CHARACTERS),
        createdAt: new Date(),
        expiresAt,
        revokedAt: null,
      };
      await entities.insert(ServiceKey, row);
      return { ...row, key };
    });
  }

  @Endpoint(listKeys)
  list(call: Call<typeof listKeys>): Promise<Page<ServiceKey>> {
    return findPage(call, this.registry.entities.getRepository(ServiceKey), NEWEST_FIRST, { tenantId: call.tenant.id });
  }

  @Endpoint(revokeKey)
  revoke({ tenant: { id: tenantId, slug }, params: { id } }: Call<typeof revokeKey>): Promise<void> {
    return this.changes.apply(tenantId, async ({ entities }) => {
      const key = await entities.findOneBy(ServiceKey, { id, tenantId });
      if (!key) throw new Problem('not_found', `${slug} has no service key ${id}.`);
      await entities.update(ServiceKey, { id }, { revokedAt: key.revokedAt ?? new Date() });
    });
  }
}

import { Controller } from '@nestjs/common';
import { And, Equal, Raw, type FindOptionsWhere } from 'typeorm';
import { z } from 'zod';
import { Problem } from '#problem';
import { Activity, Registry } from '#registry';
import { isOperator } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { actor, instant, serial, timestamp } from '../api/fields.ts';
import { findPage, type Order } from '../api/find-page.ts';
import { pageOf, pageQuery, type Page } from '../api/paging.ts';

const LATEST_FIRST: Order<'id'> = { column: 'id', direction: 'DESC', value: serial };

const query = pageQuery.extend({
  id: serial.optional(),
  actor: z.string().optional(),
  action: z.string().optional(),
  requestId: z.string().optional(),
  since: instant.optional(),
  until: instant.optional(),
});

const output = pageOf(
  z.object({
    id: z.string(),
    at: timestamp,
    tenantId: z.string().nullable(),
    action: z.string(),
    actor,
    input: z.unknown(),
    resultId: z.string().nullable(),
    status: z.int().nullable(),
    requestId: z.string(),
    address: z.string(),
  }),
);

const listForTenant = endpoint({
  method: 'GET',
  path: '/tenants/:slug/activity',
  summary: 'List the changes made to a tenant through the control plane',
  access: 'viewer',
  anyStatus: true,
  query,
  output,
});

const listAll = endpoint({
  method: 'GET',
  path: '/activity',
  summary: "List an account's own changes, or for the operator all changes",
  access: 'caller',
  query,
  output,
});

@Controller()
export class ActivityController {
  constructor(private readonly registry: Registry) {}

  @Endpoint(listForTenant)
  listForTenant(call: Call<typeof listForTenant>): Promise<Page<unknown>> {
    return this.list(call, { tenantId: call.tenant.id });
  }

  @Endpoint(listAll)
  listAll(call: Call<typeof listAll>): Promise<Page<unknown>> {
    const { caller } = call;
    if (isOperator(caller)) return this.list(call, {});
    if (caller.kind !== 'account') throw new Problem('forbidden', 'A service key reads /tenants/{slug}/activity.');
    return this.list(call, {
      actorType: 'account',
      actorId: And(Equal(caller.id), Equal(call.query.actor ?? caller.id)),
    });
  }

  private async list(
    call: Call<typeof listAll> | Call<typeof listForTenant>,
    visible: FindOptionsWhere<Activity>,
  ): Promise<Page<unknown>> {
    const { id, actor: actorId, action, requestId, since = '-infinity', until = 'infinity' } = call.query;
    const where = {
      ...(id !== undefined && { id }),
      ...(actorId !== undefined && { actorId }),
      ...(action !== undefined && { action }),
      ...(requestId !== undefined && { requestId }),
      at: Raw((at) => `${at} >= :since AND ${at} < :until`, { since, until }),
      ...visible,
    };
    const page = await findPage(call, this.registry.entities.getRepository(Activity), LATEST_FIRST, where);
    const items = page.items.map((row) => Object.assign(row, { actor: { type: row.actorType, id: row.actorId } }));
    return { ...page, items };
  }
}

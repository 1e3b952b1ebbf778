import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import {
  changeWebhook,
  checkSubscription,
  createWebhook,
  deleteWebhook,
  findWebhook,
  listWebhooks,
  rotateSecret,
  type Webhook,
} from '#webhooks';
import { DeployedSchemas } from '../access/deployed-schemas.ts';
import { requireUnbounded } from '../api/caller.ts';
import { Endpoint, type Call } from '../api/endpoint.ts';
import { readCursor, toPage, type Page } from '../api/paging.ts';
import { Outboxes } from '../events/outboxes.ts';
import { Tiers } from '../tiers/tiers.ts';
import { CHANGE, CREATE, DELETE, LIST, ROTATE, SHOW } from './webhook-endpoints.ts';

@Controller()
export class WebhooksController {
  constructor(
    private readonly host: Host,
    private readonly outboxes: Outboxes,
    private readonly schemas: DeployedSchemas,
    private readonly tiers: Tiers,
  ) {}

  @Endpoint(CREATE)
  async create({ tenant, caller, body }: Call<typeof CREATE>): Promise<Webhook> {
    // A webhook goes on sending the tenant's data after the token that made it has ended.
    requireUnbounded(caller, 'create a webhook');
    checkSubscription(await this.schemas.of(tenant), body);
    return createWebhook(this.outboxes.of(tenant), this.host.vault, await this.tiers.of(tenant), body);
  }

  @Endpoint(LIST)
  async list(call: Call<typeof LIST>): Promise<Page<Webhook>> {
    const before = readCursor(call, z.guid());
    const all = await listWebhooks(this.outboxes.of(call.tenant).database, call.tenant.id);
    const rows = all.filter(({ id }) => before === undefined || id < before);
    return toPage(call, rows, ({ id }) => id, call.query.count ? all.length : undefined);
  }

  @Endpoint(SHOW)
  show({ tenant, params }: Call<typeof SHOW>): Promise<Webhook> {
    return findWebhook(this.outboxes.of(tenant), params.id);
  }

  @Endpoint(CHANGE)
  async change({ tenant, caller, params, body }: Call<typeof CHANGE>): Promise<Webhook> {
    const outbox = this.outboxes.of(tenant);
    if (body.url !== undefined) requireUnbounded(caller, 'change where a webhook sends');
    if (body.events !== undefined || body.where !== undefined) {
      checkSubscription(await this.schemas.of(tenant), { ...(await findWebhook(outbox, params.id)), ...body });
    }
    const webhook = await changeWebhook(outbox, params.id, body);
    await this.outboxes.mark(tenant.id);
    return webhook;
  }

  @Endpoint(DELETE)
  delete({ tenant, params }: Call<typeof DELETE>): Promise<void> {
    return deleteWebhook(this.outboxes.of(tenant), params.id);
  }

  @Endpoint(ROTATE)
  rotate({ tenant, params, body }: Call<typeof ROTATE>): Promise<Webhook> {
    return rotateSecret(this.outboxes.of(tenant), this.host.vault, params.id, body.overlapSeconds);
  }
}

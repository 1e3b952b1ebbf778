import { Controller } from '@nestjs/common';
import { z } from 'zod';
import type { Queryable } from '#sql';
import {
  countDeliveries,
  DELIVERY_STATUSES,
  findDelivery,
  findWebhook,
  listDeliveries,
  replayDelivery,
  replayFailed,
  type Delivery,
  type Webhook,
} from '#webhooks';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { byId, serial, timestamp } from '../api/fields.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { Outboxes } from '../events/outboxes.ts';
import { ONE_WEBHOOK } from './webhook-endpoints.ts';

const deliveryView = z.object({
  id: z.string(),
  eventId: z.string(),
  type: z.string(),
  status: z.enum(DELIVERY_STATUSES),
  attempts: z.array(
    z.object({ at: timestamp, durationMs: z.int(), status: z.int().nullable(), error: z.string().nullable() }),
  ),
  nextAttemptAt: timestamp.nullable(),
  createdAt: timestamp,
});

const LIST = endpoint({
  ...ONE_WEBHOOK,
  method: 'GET',
  path: `${ONE_WEBHOOK.path}/deliveries`,
  summary: "List a webhook's deliveries with their attempts, newest first",
  query: pageQuery.extend({ status: z.enum(DELIVERY_STATUSES).optional() }),
  output: pageOf(deliveryView),
});

const SHOW = endpoint({
  ...ONE_WEBHOOK,
  method: 'GET',
  path: `${ONE_WEBHOOK.path}/deliveries/:deliveryId`,
  summary: 'Show a delivery with its attempts',
  params: byId.extend({ deliveryId: serial }),
  output: deliveryView,
});

const REPLAY_ONE = endpoint({
  ...ONE_WEBHOOK,
  method: 'POST',
  path: `${ONE_WEBHOOK.path}/deliveries/:deliveryId/replay`,
  summary: 'Send a delivery again',
  params: byId.extend({ deliveryId: serial }),
  output: deliveryView,
});

const REPLAY_FAILED = endpoint({
  ...ONE_WEBHOOK,
  method: 'POST',
  path: `${ONE_WEBHOOK.path}/replay`,
  summary: "Send all of a webhook's failed deliveries again",
  output: z.object({ count: z.int() }),
});

@Controller()
export class DeliveriesController {
  constructor(private readonly outboxes: Outboxes) {}

  @Endpoint(LIST)
  async list(call: Call<typeof LIST>): Promise<Page<Delivery>> {
    const { status, limit, count } = call.query;
    const outbox = this.outboxes.of(call.tenant);
    const before = readCursor(call, serial);
    const webhook = await findWebhook(outbox, call.params.id);
    const rows = await listDeliveries(outbox.database, webhook, { status, before, limit: limit + 1 });
    const total = count ? await countDeliveries(outbox.database, webhook, status) : undefined;
    return toPage(call, rows, ({ id }) => id, total);
  }

  @Endpoint(SHOW)
  async show({ tenant, params }: Call<typeof SHOW>): Promise<Delivery> {
    const outbox = this.outboxes.of(tenant);
    return findDelivery(outbox.database, await findWebhook(outbox, params.id), params.deliveryId);
  }

  @Endpoint(REPLAY_ONE)
  replayOne(call: Call<typeof REPLAY_ONE>): Promise<Delivery> {
    return this.replay(call, (database, webhook) => replayDelivery(database, webhook, call.params.deliveryId));
  }

  @Endpoint(REPLAY_FAILED)
  async replayFailed(call: Call<typeof REPLAY_FAILED>): Promise<{ count: number }> {
    return { count: await this.replay(call, replayFailed) };
  }

  private async replay<Result>(
    { tenant, params }: Call<typeof REPLAY_ONE> | Call<typeof REPLAY_FAILED>,
    reopen: (database: Queryable, webhook: Webhook) => Promise<Result>,
  ): Promise<Result> {
    const outbox = this.outboxes.of(tenant);
    const result = await reopen(outbox.database, await findWebhook(outbox, params.id));
    await this.outboxes.mark(tenant.id);
    return result;
  }
}

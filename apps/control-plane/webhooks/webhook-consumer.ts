import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { LONG_QUEUE, recheckIn, RECOUNT_MS, type Backlog, type EventBatch, type Outbox } from '#events';
import { Host } from '#host';
import { jobQueue } from '#jobs';
import { createOutbound } from '#outbound';
import type { Tenant } from '#registry';
import type { Queryable } from '#sql';
import { counter } from '#telemetry';
import { deliverDue, findBacklog, recordDeliveries, sweepDeliveries, type Courier } from '#webhooks';
import { SchemaSources } from '../deployments/schema-sources.ts';
import type { EventConsumer } from '../events/event-consumer.ts';
import { Relay } from '../events/relay.ts';
import { Turns, type Prompt, type Turn } from '../events/turns.ts';
import { Tiers } from '../tiers/tiers.ts';

interface WebhookTurn extends Turn {
  readonly webhookId: string;
}

/** A webhook has one turn at a time: a slow or busy one takes a single place of these. */
const TURNS = jobQueue<WebhookTurn>('webhooks', { concurrency: 100 });
/** Deliveries wait while the tier has no webhooks, and go out if it gets them back. */
const WITHHELD: Backlog = { of: 'events', dueInMs: 60_000, waiting: 0, oldestAt: null };

@Injectable()
export class WebhookConsumer implements EventConsumer {
  readonly name = 'webhooks';
  readonly #courier: Courier;
  readonly #prompt: Prompt<WebhookTurn>;
  readonly #longQueues = new LRUCache<string, number>({ max: 1000, ttl: RECOUNT_MS });
  readonly #attempts: ReturnType<typeof counter>;

  constructor(
    host: Host,
    private readonly sources: SchemaSources,
    private readonly tiers: Tiers,
    turns: Turns,
    relay: Relay,
  ) {
    this.#courier = {
      outbound: createOutbound(host.config.allowPrivateTargets),
      vault: host.vault,
      logger: host.logger,
    };
    this.#attempts = counter(host.metrics, 'terrace_webhook_attempts_total', 'Requests to webhooks.', ['outcome']);
    this.#prompt = turns.serve(TURNS, ({ webhookId }, { slug }, outbox) => this.#deliver(outbox, slug, webhookId));
    relay.add(this);
  }

  record(outbox: Outbox, batch: EventBatch): Promise<void> {
    return recordDeliveries(outbox, batch, (hash) => this.sources.schema(hash));
  }

  async dispatch(outbox: Outbox, tenant: Tenant): Promise<Backlog | undefined> {
    const remembered = this.#longQueues.get(outbox.tenantId);
    const webhooks = await findBacklog(outbox, remembered === undefined);
    if (webhooks.length === 0) return undefined;
    if (!(await this.tiers.of(tenant)).features.webhooks) return WITHHELD;
    const counted = webhooks.reduce((sum, { waiting }) => sum + waiting, 0);
    if (counted >= LONG_QUEUE) this.#longQueues.set(outbox.tenantId, counted);
    const due = webhooks.filter(({ dueInMs }) => dueInMs <= 0);
    for (const { id } of due) this.#prompt(id, { tenantId: outbox.tenantId, webhookId: id });
    return {
      of: 'events',
      dueInMs: recheckIn(webhooks.map(({ dueInMs }) => dueInMs)),
      waiting: remembered ?? counted,
      oldestAt: due.length === 0 ? null : new Date(Math.min(...due.map(({ oldestAt }) => oldestAt.getTime()))),
    };
  }

  sweep(database: Queryable): Promise<void> {
    return sweepDeliveries(database);
  }

  async #deliver(outbox: Outbox, tenant: string, webhookId: string): Promise<boolean> {
    const attempts = await deliverDue(this.#courier, outbox, { tenant, webhookId });
    for (const { error } of attempts) this.#attempts.inc({ outcome: error === null ? 'succeeded' : 'failed' });
    return attempts.length > 0;
  }
}

import { Injectable } from '@nestjs/common';
import type { Backlog, EventBatch, Outbox } from '#events';
import { Host } from '#host';
import { jobQueue, Jobs } from '#jobs';
import { createOutbound } from '#outbound';
import type { Queryable } from '#sql';
import { counter } from '#telemetry';
import { deliverDue, findBacklog, recordDeliveries, sweepDeliveries, type Courier } from '#webhooks';
import { SchemaSources } from '../deployments/schema-sources.ts';
import type { EventConsumer } from '../events/event-consumer.ts';
import { Outboxes } from '../events/outboxes.ts';
import { Relay } from '../events/relay.ts';
import { Workers } from '../workers/workers.ts';

interface Turn {
  readonly tenantId: string;
  readonly webhookId: string;
}

/** A job is a webhook's turn, and a webhook has one at a time: a slow or busy one takes a single place of these. */
const TURNS = jobQueue<Turn>('webhooks', { concurrency: 100 });
const TURN_MS = 3000;
/** How often a webhook with pending deliveries is looked at, at least and at most. */
const RECHECK_MS = { min: 250, max: 60_000 };

@Injectable()
export class WebhookConsumer implements EventConsumer {
  readonly #courier: Courier;
  readonly #prompting = new Set<string>();
  readonly #attempts: ReturnType<typeof counter>;

  constructor(
    private readonly host: Host,
    private readonly jobs: Jobs,
    private readonly outboxes: Outboxes,
    private readonly sources: SchemaSources,
    private readonly workers: Workers,
    relay: Relay,
  ) {
    this.#courier = { outbound: createOutbound(host.config.allowPrivateTargets), vault: host.vault };
    this.#attempts = counter(host.metrics, 'terrace_webhook_attempts_total', 'Requests to webhooks.', ['outcome']);
    workers.process(TURNS, (turn) => this.#take(turn));
    relay.add(this);
  }

  record(outbox: Outbox, batch: EventBatch): Promise<void> {
    return recordDeliveries(outbox, batch, (hash) => this.sources.schema(hash));
  }

  async dispatch(outbox: Outbox): Promise<Backlog | undefined> {
    const webhooks = await findBacklog(outbox);
    if (webhooks.length === 0) return undefined;
    const due = webhooks.filter(({ dueInMs }) => dueInMs <= 0);
    for (const { id } of due) this.#prompt({ tenantId: outbox.tenantId, webhookId: id });
    return {
      dueInMs: Math.max(RECHECK_MS.min, Math.min(RECHECK_MS.max, ...webhooks.map(({ dueInMs }) => dueInMs))),
      waiting: webhooks.reduce((sum, { waiting }) => sum + waiting, 0),
      oldestAt: due.length === 0 ? null : new Date(Math.min(...due.map(({ oldestAt }) => oldestAt.getTime()))),
    };
  }

  sweep(database: Queryable): Promise<void> {
    return sweepDeliveries(database);
  }

  /** Not waited for, so that live updates go on while the queue is away. The next visit prompts again. */
  #prompt(turn: Turn): void {
    if (this.#prompting.has(turn.webhookId)) return;
    this.#prompting.add(turn.webhookId);
    this.jobs
      .enqueue(TURNS, turn, { key: turn.webhookId })
      .catch((err: unknown) => this.host.logger.warn({ err }, 'a webhook could not be queued'))
      .finally(() => this.#prompting.delete(turn.webhookId));
  }

  async #take({ tenantId, webhookId }: Turn): Promise<void> {
    const tenant = await this.outboxes.find(tenantId);
    if (tenant?.status !== 'active') return;
    const end = performance.now() + TURN_MS;
    while (performance.now() < end && !this.workers.stopping.aborted) {
      const attempts = await deliverDue(this.#courier, this.outboxes.of(tenant), webhookId);
      if (attempts.length === 0) break;
      for (const { error } of attempts) this.#attempts.inc({ outcome: error === null ? 'succeeded' : 'failed' });
    }
    // The relay may be waiting for a claim of this turn to run out, and a retry can be due sooner.
    await this.outboxes.mark(tenantId);
  }
}

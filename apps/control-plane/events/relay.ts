import { Injectable } from '@nestjs/common';
import {
  claimMarks,
  MARKED_CHANNEL,
  RELAYED_CHANNEL,
  relayBatch,
  settleMark,
  type Backlog,
  type Mark,
  type Outbox,
} from '#events';
import { Host } from '#host';
import { listen } from '#postgres';
import { counter } from '#telemetry';
import { Workers } from '../workers/workers.ts';
import type { EventConsumer } from './event-consumer.ts';
import { Outboxes } from './outboxes.ts';

const VISITS_AT_ONCE = 4;
/** How often marks are looked at when nothing announces one, as for a retry that falls due. */
const IDLE_MS = 250;
/** The work of a tenant that is suspended, or deleted but still to be had back, waits. */
const ON_HOLD: Backlog = { dueInMs: 10_000, waiting: 0, oldestAt: null };

/** Takes events from the outboxes of marked tenants, and hands them to the consumers. Every worker runs one. */
@Injectable()
export class Relay {
  readonly #consumers: EventConsumer[] = [];
  readonly #relayed: ReturnType<typeof counter>;
  #wake = (): void => undefined;

  constructor(
    private readonly host: Host,
    private readonly outboxes: Outboxes,
    private readonly workers: Workers,
  ) {
    this.#relayed = counter(host.metrics, 'terrace_events_relayed_total', 'Events taken from the outbox.');
    workers.repeat('relaying events', 1000, () => this.#run());
  }

  get consumers(): readonly EventConsumer[] {
    return this.#consumers;
  }

  /** Call it from a provider's constructor. */
  add(consumer: EventConsumer): void {
    this.#consumers.push(consumer);
  }

  async #run(): Promise<void> {
    const { config, registry, logger } = this.host;
    const visits = new Set<Promise<void>>();
    const listener = listen(config.databaseUrl, { channels: [MARKED_CHANNEL], onNotification: () => this.#wake() });
    const timer = setInterval(() => this.#wake(), IDLE_MS);
    try {
      while (!this.workers.stopping.aborted) {
        const woken = new Promise<void>((resolve) => (this.#wake = resolve));
        const room = VISITS_AT_ONCE - visits.size;
        for (const mark of room > 0 ? await claimMarks(registry, room) : []) {
          // A visit that fails keeps its claim, and so is tried again when that runs out.
          const visit = this.#visit(mark)
            .catch((err: unknown) => logger.warn({ err, tenantId: mark.tenantId }, 'events could not be relayed'))
            .finally(() => {
              visits.delete(visit);
              this.#wake();
            });
          visits.add(visit);
        }
        await woken;
      }
    } finally {
      clearInterval(timer);
      await Promise.all([...visits, listener.close()]);
    }
  }

  async #visit(mark: Mark): Promise<void> {
    const tenant = await this.outboxes.find(mark.tenantId);
    const idle = tenant ? [ON_HOLD] : [];
    const backlogs = tenant?.status === 'active' ? await this.#relay(this.outboxes.of(tenant)) : idle;
    await settleMark(this.host.registry, mark, backlogs);
  }

  async #relay(outbox: Outbox): Promise<Backlog[]> {
    const { count, moreSince } = await relayBatch(outbox, async (batch) => {
      for (const consumer of this.#consumers) await consumer.record(outbox, batch);
    });
    if (count > 0) {
      this.#relayed.inc(count);
      await this.host.registry.query({ text: 'SELECT pg_notify($1, $2)', values: [RELAYED_CHANNEL, outbox.tenantId] });
    }
    const backlogs = await Promise.all(this.#consumers.map((consumer) => consumer.dispatch(outbox)));
    return [...backlogs, moreSince && { dueInMs: 0, waiting: 0, oldestAt: moreSince }].filter((backlog) => !!backlog);
  }
}

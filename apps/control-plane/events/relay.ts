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
  type Recorder,
} from '#events';
import { Host } from '#host';
import { isDatabaseError, isPaused, listen } from '#postgres';
import type { Tenant } from '#registry';
import { counter } from '#telemetry';
import { Workers } from '../workers/workers.ts';
import type { EventConsumer } from './event-consumer.ts';
import { OUTBOX_FORMATS } from './outbox-formats.ts';
import { Outboxes } from './outboxes.ts';

const VISITS_AT_ONCE = 4;
/** How often marks are looked at when nothing announces one, as for a retry that falls due. */
const IDLE_MS = 250;
/** The work of a tenant that is suspended, or deleted but still to be had back, waits. Any change of it ends the wait. */
const ON_HOLD: Backlog = { of: 'events', dueInMs: 600_000, waiting: 0, oldestAt: null };
const DURING_MOVE: Backlog = { ...ON_HOLD, dueInMs: 250 };
const AFTER_FAILURE: Backlog = { ...ON_HOLD, dueInMs: 5000 };

/** Takes events from the outboxes of marked tenants, and hands them to the consumers. Every worker runs one. */
@Injectable()
export class Relay {
  readonly #consumers: EventConsumer[] = [];
  readonly #relayed: ReturnType<typeof counter>;
  readonly #setAside: ReturnType<typeof counter>;
  #wake = (): void => undefined;

  constructor(
    private readonly host: Host,
    private readonly outboxes: Outboxes,
    private readonly workers: Workers,
  ) {
    this.#relayed = counter(host.metrics, 'terrace_events_relayed_total', 'Events taken from the outbox.');
    this.#setAside = counter(host.metrics, 'terrace_events_set_aside_total', 'Batches that a consumer failed on.');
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
    const backlogs = tenant && this.outboxes.isServed(tenant) ? await this.#serve(tenant) : idle;
    await settleMark(this.host.registry, mark, backlogs);
  }

  async #serve(tenant: Tenant): Promise<Backlog[]> {
    try {
      return await this.#relay(tenant);
    } catch (error) {
      if (isPaused(error)) return [DURING_MOVE];
      // A missing table or column: the upgrade of all databases has yet to reach this one.
      if (!isDatabaseError(error) || !error.code?.startsWith('42')) throw error;
      await this.outboxes.prepare(tenant);
      return this.#relay(tenant);
    }
  }

  async #relay(tenant: Tenant): Promise<Backlog[]> {
    const outbox = this.outboxes.of(tenant);
    const recorders = this.#consumers.map((consumer) => this.#recorder(consumer, outbox, tenant));
    const { count, backlog } = await relayBatch(outbox, OUTBOX_FORMATS.length, recorders);
    if (count > 0) {
      this.#relayed.inc(count);
      await this.host.registry.query({ text: 'SELECT pg_notify($1, $2)', values: [RELAYED_CHANNEL, tenant.id] });
    }
    const backlogs = await Promise.all(this.#consumers.map((consumer) => this.#dispatch(consumer, outbox, tenant)));
    return [...backlogs, backlog].filter((each) => !!each);
  }

  #recorder(consumer: EventConsumer, outbox: Outbox, tenant: Tenant): Recorder {
    return {
      name: consumer.name,
      record: (batch) => consumer.record(outbox, batch, tenant),
      failed: (err, range) => {
        this.#setAside.inc();
        this.host.logger.error({ err, tenantId: tenant.id, consumer: consumer.name, range }, 'events were set aside');
      },
    };
  }

  /** One consumer's failure must not keep the tenant's claim, which would hold up the others and its live updates. */
  async #dispatch(consumer: EventConsumer, outbox: Outbox, tenant: Tenant): Promise<Backlog | undefined> {
    try {
      return await consumer.dispatch(outbox, tenant);
    } catch (err) {
      if (isPaused(err)) return DURING_MOVE;
      this.host.logger.warn({ err, tenantId: tenant.id, consumer: consumer.name }, 'work could not be dispatched');
      return AFTER_FAILURE;
    }
  }
}

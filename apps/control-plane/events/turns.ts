import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Marker, type Outbox } from '#events';
import { Host } from '#host';
import { Jobs, type JobQueue } from '#jobs';
import { isPaused } from '#postgres';
import type { Tenant } from '#registry';
import { Workers } from '../workers/workers.ts';
import { Outboxes } from './outboxes.ts';

const TURN_MS = 1000;
const MARK_PAUSE_MS = 100;

export interface Turn {
  readonly tenantId: string;
}

/** Does one piece of a tenant's due work, and tells whether there was any. */
export type Step<Kind extends Turn> = (turn: Kind, tenant: Tenant, outbox: Outbox) => Promise<boolean>;

/** Asks for a turn, unless one with this key is waiting or under way. */
export type Prompt<Kind extends Turn> = (key: string, turn: Kind) => void;

/**
 * How workers are shared. The queue holds turns, not work, and a tenant has only a few keys: however long its backlog,
 * it takes a few places for a moment, and then goes to the back of the line.
 */
@Injectable()
export class Turns implements OnApplicationShutdown {
  readonly #marker: Marker;

  constructor(
    private readonly host: Host,
    private readonly jobs: Jobs,
    private readonly outboxes: Outboxes,
    private readonly workers: Workers,
  ) {
    this.#marker = new Marker(host, MARK_PAUSE_MS);
  }

  /** Call it from a provider's constructor. */
  serve<Kind extends Turn>(queue: JobQueue<Kind>, step: Step<Kind>): Prompt<Kind> {
    this.#work(queue, step);
    const prompting = new Set<string>();
    // Not waited for, so that live updates go on while the queue is away. A later visit prompts again.
    return (key, turn) => {
      if (prompting.has(key)) return;
      prompting.add(key);
      this.jobs
        .enqueue(queue, turn, { key })
        .catch((err: unknown) => this.host.logger.warn({ err, queue: queue.name }, 'a turn could not be queued'))
        .finally(() => prompting.delete(key));
    };
  }

  /** Has the relay look at the tenant again soon. */
  revisit(tenantId: string): void {
    this.#marker.note(tenantId);
  }

  onApplicationShutdown(): Promise<void> {
    return this.#marker.close();
  }

  /** A tenant gets at most half of a worker's places, so that even its slow work leaves room for the others. */
  #work<Kind extends Turn>(queue: JobQueue<Kind>, step: Step<Kind>): void {
    const taken = new Set<Kind>();
    const declined = new Set<string>();
    const take = async (turn: Kind): Promise<void> => {
      const held = [...taken].filter(({ tenantId }) => tenantId === turn.tenantId).length;
      if (held >= Math.ceil(queue.concurrency / 2)) return void declined.add(JSON.stringify(turn));
      taken.add(turn);
      await this.#take(turn, step).finally(() => taken.delete(turn));
    };
    // The relay is called once the key is free again, or the queue would drop the prompt for the next turn.
    this.workers.process(queue, take, (turn) => {
      if (!declined.delete(JSON.stringify(turn))) this.revisit(turn.tenantId);
    });
  }

  async #take<Kind extends Turn>(turn: Kind, step: Step<Kind>): Promise<void> {
    const tenant = await this.outboxes.find(turn.tenantId);
    if (!tenant || !this.outboxes.isServed(tenant)) return;
    const outbox = this.outboxes.of(tenant);
    const end = performance.now() + TURN_MS;
    while (performance.now() < end && !this.workers.stopping.aborted) {
      if (!(await step(turn, tenant, outbox).catch(endIfPaused))) break;
    }
  }
}

/** The tenant is being moved. The visit that follows the turn finds the work again, wherever it is by then. */
function endIfPaused(error: unknown): false {
  if (isPaused(error)) return false;
  throw error;
}

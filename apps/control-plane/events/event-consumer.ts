import type { Backlog, EventBatch, Outbox } from '#events';
import type { Tenant } from '#registry';
import type { Queryable } from '#sql';

/**
 * Something that acts on events. The queue may lose anything, so a consumer keeps its work in rows of the tenant's
 * database, and uses the queue only to prompt a worker. Its tables go into `OUTBOX_FORMATS`.
 */
export interface EventConsumer {
  /** Stored with the events that are set aside for it, so it never changes. */
  readonly name: string;
  /** Takes each event exactly once, and in order unless it throws: that batch is set aside, and comes again later. */
  record(outbox: Outbox, batch: EventBatch, tenant: Tenant): Promise<void>;
  /** Hands due work to the queue. It is called again, when it says, until it gives no backlog. */
  dispatch(outbox: Outbox, tenant: Tenant): Promise<Backlog | undefined>;
  /** Deletes what is past retention, for all tenants of a database. */
  sweep(database: Queryable, signal: AbortSignal): Promise<void>;
  /** The tenants of a database with due work that came from outside the relay, whose mark may have been lost. */
  waiting?(database: Queryable): Promise<string[]>;
}

import type { Backlog, EventBatch, Outbox } from '#events';
import type { Queryable } from '#sql';

/**
 * Something that acts on events. The queue may lose anything, so a consumer keeps its work in rows of the tenant's
 * database, and uses the queue only to prompt a worker. Its tables go into `CONSUMER_TABLES`.
 */
export interface EventConsumer {
  /** Sees each event exactly once, in order. A throw puts the batch back, for all consumers. */
  record(outbox: Outbox, batch: EventBatch): Promise<void>;
  /** Hands due work to the queue. It is called again, when it says, until it gives no backlog. */
  dispatch(outbox: Outbox): Promise<Backlog | undefined>;
  /** Deletes what is past retention, for all tenants of a database. */
  sweep(database: Queryable): Promise<void>;
}

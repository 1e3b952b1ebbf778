import { randomUUID } from 'node:crypto';
import { listen } from '#postgres';
import { WITHOUT_FLUSH, type Queryable } from '#sql';
import { SYSTEM_FORMAT } from '#system-tables';
import { CHANGE_CHANNEL, PRINCIPAL_CHANNEL } from './announce.ts';

const POLL_MS = 1000;

/**
 * What this runtime can read. Most migrations leave the format as it is, so that the runtimes of the release before go
 * on serving while they are replaced. One that they would misread raises it, in `terrace.revision` and here.
 */
export const REGISTRY_FORMAT = 1;

export interface ChangeListener {
  tenantChanged(slug: string): void;
  tierChanged(name: string): void;
  principalChanged(tenantId: string, userId: string | null): void;
  /** Changes may have been missed, so nothing cached can be trusted. */
  everythingChanged(): void;
  registryLost(error: unknown): void;
}

/**
 * A runtime's subscription to the registry. The revision counter is the truth and is polled; a notification only
 * brings the next poll forward. Each poll ends by recording how far this runtime has got, for `awaitRuntimes`.
 */
export class ChangeFeed {
  readonly #id = randomUUID();
  readonly #registry: Queryable;
  readonly #listener: ChangeListener;
  readonly #subscription: ReturnType<typeof listen>;
  readonly #timer: NodeJS.Timeout;
  /** Undefined until the first poll, and again after a gap. */
  #revision: string | undefined;
  #lost = false;
  #obstacle: string | undefined = 'The registry has not answered yet.';
  #closed = false;
  #running: Promise<void> = Promise.resolve();
  #queued: Promise<void> | undefined;

  constructor(url: string, registry: Queryable, listener: ChangeListener) {
    this.#registry = registry;
    this.#listener = listener;
    this.#timer = setInterval(() => void this.poll(), POLL_MS);
    this.#subscription = listen(url, {
      channels: [CHANGE_CHANNEL, PRINCIPAL_CHANNEL],
      onNotification: (channel, payload) => {
        if (channel === CHANGE_CHANNEL) return void this.poll();
        const [tenantId = '', userId] = payload.split(/:(.*)/s);
        return listener.principalChanged(tenantId, userId || null);
      },
      onConnect: () => {
        listener.everythingChanged();
        void this.poll();
      },
    });
  }

  /** Why no tenant may be served: the registry has never answered, or is too new. */
  get obstacle(): string | undefined {
    return this.#obstacle;
  }

  /** Polls run one at a time, and all who ask during one share the next. It never rejects. */
  poll(): Promise<void> {
    this.#queued ??= this.#running.then(() => {
      this.#queued = undefined;
      this.#running = this.#closed ? Promise.resolve() : this.#catchUp().catch((error) => this.#fail(error));
      return this.#running;
    });
    return this.#queued;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#timer);
    await this.#subscription.close();
    await this.poll();
    if (this.#lost) return;
    await this.#registry
      .query({
        text: `DELETE FROM terrace.runtimes WHERE id = $1 OR seen_at < now() - interval '1 day'`,
        values: [this.#id],
      })
      .catch((error) => this.#fail(error));
  }

  async #catchUp(): Promise<void> {
    const [head] = await this.#registry.query<{ value: string; format: number; slugs: string[]; tiers: string[] }>({
      text: `SELECT value, format, ARRAY(SELECT slug::text FROM terrace.tenants WHERE revision > $1) AS slugs,
                    ARRAY(SELECT name FROM terrace.tiers WHERE revision > $1) AS tiers
               FROM terrace.revision`,
      values: [this.#revision ?? null],
      prepare: true,
    });
    if (!head) throw new Error('terrace.revision has no row');
    if (head.format > REGISTRY_FORMAT) throw this.#outgrown(head.format);
    if (this.#revision === undefined) this.#listener.everythingChanged();
    for (const slug of head.slugs) this.#listener.tenantChanged(slug);
    for (const name of head.tiers) this.#listener.tierChanged(name);
    this.#revision = head.value;
    await this.#registry.query({
      // Changes wait for this, and it need not wait for the disk: the next poll writes it again.
      text: `INSERT INTO terrace.runtimes (id, revision, format, seen_at)
             SELECT $1, $2, ${SYSTEM_FORMAT}, now() FROM ${WITHOUT_FLUSH}
             ON CONFLICT (id) DO UPDATE SET revision = excluded.revision, seen_at = excluded.seen_at`,
      values: [this.#id, head.value],
      prepare: true,
    });
    this.#obstacle = undefined;
    this.#lost = false;
  }

  #outgrown(format: number): Error {
    const wasServing = this.#obstacle === undefined;
    const found = `A newer Terrace upgraded the registry to format ${format}, and this one knows format ${REGISTRY_FORMAT}.`;
    this.#obstacle = `${found} Upgrade this runtime.`;
    if (wasServing) this.#listener.everythingChanged();
    return new Error(this.#obstacle);
  }

  #fail(error: unknown): void {
    if (!this.#lost) this.#listener.registryLost(error);
    this.#lost = true;
    // A tenant that is purged during the gap leaves no row to report it.
    this.#revision = undefined;
  }
}

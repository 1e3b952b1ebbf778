import { readBounds, TENANT_STREAMS, USER_STREAMS } from '#events';
import { enforce, Problem } from '#problem';
import type { Principal } from '#query';
import type { Vault } from '#secrets';
import { enforceQuota, requireFeature } from '#tiers';
import { requireEntry } from '../admission/entry.ts';
import type { Tenant } from '../tenants/tenant.ts';
import { broadcast } from './broadcast.ts';
import { CredentialChecks, isRefusal } from './credential-checks.ts';
import { Subscriber, type Subscription } from './subscriber.ts';

/** How many events are judged in one statement. */
const PAGE = 100;
/** New events are announced. This bounds how long a missed announcement goes unnoticed. */
const POLL_MS = 5000;

export interface FeedServices {
  readonly vault: Vault;
  /** The tenant as it is now. With `isStale` it is read again, in case a deploy has gone unheard. */
  tenant(earlier: Tenant, isStale: boolean): Tenant | Promise<Tenant>;
  authenticate(tenant: Tenant, token: string): Principal | Promise<Principal>;
  failed(error: unknown): void;
}

/** The open streams of one tenant. They are served together, by one loop that runs while there is something to do. */
export class Feed {
  readonly subscribers = new Set<Subscriber>();
  readonly #byHolder = new Map<string, Set<Subscriber>>();
  /** The tenant whose settings and tier last let each one in. */
  readonly #admittedBy = new WeakMap<Subscriber, Tenant>();
  readonly #checks = new CredentialChecks(this.subscribers, (token) => this.services.authenticate(this.tenant, token));
  #isRunning = false;
  #isWoken = false;
  #hasFailed = false;
  #ranAt = 0;

  constructor(
    private tenant: Tenant,
    private readonly services: FeedServices,
  ) {}

  get slug(): string {
    return this.tenant.slug;
  }

  add(tenant: Tenant, subscription: Subscription): Subscriber {
    const { holder } = subscription;
    const held = (holder === undefined ? undefined : this.#byHolder.get(holder)) ?? new Set();
    enforceQuota(tenant.tier, 'streams', this.subscribers.size + 1);
    enforce(TENANT_STREAMS, this.subscribers.size + 1);
    enforce(USER_STREAMS, held.size + 1, 'Close one first.');
    const subscriber = new Subscriber(subscription, () => this.wake());
    if (tenant !== this.tenant) subscriber.checkedAt = 0;
    this.#admittedBy.set(subscriber, tenant);
    this.subscribers.add(subscriber);
    if (holder !== undefined) this.#byHolder.set(holder, held.add(subscriber));
    subscriber.body.once('close', () => {
      this.subscribers.delete(subscriber);
      held.delete(subscriber);
      if (holder !== undefined && held.size === 0) this.#byHolder.delete(holder);
    });
    this.wake();
    return subscriber;
  }

  /** Has credentials checked again before anything more is sent. A null `holder` stands for all. */
  doubt(holder: string | null): void {
    const doubted = holder === null ? this.subscribers : this.#byHolder.get(holder);
    for (const subscriber of doubted ?? []) subscriber.checkedAt = 0;
    if (doubted) this.wake();
  }

  tend(now: number): void {
    for (const subscriber of this.subscribers) subscriber.tend(now);
    this.#checks.review(now).catch((error: unknown) => this.services.failed(error));
    if (this.#hasFailed || now - this.#ranAt >= POLL_MS) this.wake();
  }

  wake(): void {
    this.#isWoken = true;
    if (!this.#isRunning) void this.#run();
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    while (this.#isWoken) {
      this.#isWoken = false;
      this.#ranAt = Date.now();
      try {
        await this.#serve();
        this.#hasFailed = false;
      } catch (error) {
        this.#hasFailed = true;
        if (isRefusal(error)) for (const subscriber of this.subscribers) subscriber.end(error.code);
        else this.services.failed(error);
      }
    }
    this.#isRunning = false;
  }

  /** One page for every subscriber that is behind, so that one who is catching up does not hold back the rest. */
  async #serve(): Promise<void> {
    const tenant = await this.services.tenant(this.tenant, this.#hasFailed);
    if (tenant !== this.tenant) for (const subscriber of this.subscribers) subscriber.checkedAt = 0;
    this.tenant = tenant;
    await this.#checks.settle();
    for (const subscriber of this.subscribers) this.#readmit(subscriber, tenant);

    const ready = [...this.subscribers].filter(({ hasRoom, checkedAt }) => hasRoom && checkedAt > 0);
    if (ready.length === 0) return;
    const { swept, head } = await readBounds(tenant.store);
    for (const subscriber of ready)
      if (subscriber.position < swept || subscriber.position > head) subscriber.reset(head);
    let behind = ready.filter(({ position }) => position < head).toSorted((a, b) => a.position - b.position);
    while (behind[0]) {
      const range = { after: behind[0].position, through: Math.min(behind[0].position + PAGE, head) };
      const within = behind.filter(({ position }) => position < range.through);
      behind = behind.slice(within.length);
      await broadcast(tenant, within, range);
      if (range.through < head) this.#isWoken = true;
    }
  }

  #readmit(subscriber: Subscriber, tenant: Tenant): void {
    if (this.#admittedBy.get(subscriber) === tenant) return;
    this.#admittedBy.set(subscriber, tenant);
    try {
      requireEntry(this.services.vault, tenant, subscriber.subscription.address, subscriber.subscription.token);
      requireFeature(tenant.tier, 'liveUpdates');
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      subscriber.end(error.code);
    }
  }
}

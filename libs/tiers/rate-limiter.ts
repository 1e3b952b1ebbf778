import type { SharedRates } from './shared-rates.ts';

/** A tenant may spend a whole second's allowance at once. */
const WINDOW_MS = 1000;
/** Absorbs the rounding of a sum of fractions. */
const EPSILON_MS = 1e-6;
const SYNC_MS = 100;

interface Bucket {
  /** When the allowance will be whole again. Each request moves this on by its share of the window. */
  fullAt: number;
  /** How far this process has moved it since it last told the others. */
  unsharedMs: number;
}

/**
 * A token bucket for each tenant, consulted in memory. Ten times a second, what was spent is added to the shared bucket
 * and the sum is taken over. What runtimes overspend between two rounds is a debt, so together they keep to the rate.
 * Without an answer each simply goes on alone.
 */
export class RateLimiter {
  readonly #buckets = new Map<string, Bucket>();
  #timer: NodeJS.Timeout | undefined;
  #syncing: Promise<void> = Promise.resolve();

  constructor(
    private readonly shared: SharedRates | undefined,
    private readonly clock: () => number = () => performance.now(),
  ) {}

  /** How many more requests may follow at once, or if this one is refused, minus the milliseconds until one may. */
  take(tenantId: string, perSecond: number): number {
    const now = this.clock();
    let bucket = this.#buckets.get(tenantId);
    if (!bucket) this.#buckets.set(tenantId, (bucket = { fullAt: now, unsharedMs: 0 }));
    this.#timer ??= setTimeout(() => void this.#tick(), SYNC_MS).unref();

    const costMs = WINDOW_MS / perSecond;
    const fullAt = Math.max(bucket.fullAt, now) + costMs;
    const leftMs = WINDOW_MS + EPSILON_MS - (fullAt - now);
    if (leftMs < 0) return leftMs;
    bucket.fullAt = fullAt;
    bucket.unsharedMs += costMs;
    return Math.floor(leftMs / costMs);
  }

  /** One round. It never rejects. */
  sync(): Promise<void> {
    return (this.#syncing = this.#syncing.then(() => this.#exchange()));
  }

  async #tick(): Promise<void> {
    await this.sync();
    if (this.#buckets.size > 0) this.#timer?.refresh();
    else this.#timer = undefined;
  }

  async #exchange(): Promise<void> {
    const now = this.clock();
    const spent = new Map<string, number>();
    for (const [tenantId, bucket] of this.#buckets) {
      if (bucket.unsharedMs > 0) spent.set(tenantId, bucket.unsharedMs);
      // A full bucket is the same as none, so only busy tenants take memory.
      else if (bucket.fullAt <= now) this.#buckets.delete(tenantId);
      bucket.unsharedMs = 0;
    }
    if (!this.shared || spent.size === 0) return;
    for (const [tenantId, owedMs] of await this.shared.spend(spent)) {
      const bucket = this.#buckets.get(tenantId);
      if (bucket) bucket.fullAt = Math.max(bucket.fullAt, now + owedMs + bucket.unsharedMs);
    }
  }
}

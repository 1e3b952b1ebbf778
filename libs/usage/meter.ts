import { randomUUID } from 'node:crypto';
import { isDatabaseError } from '#postgres';
import type { Queryable } from '#sql';
import type { Logger } from '#telemetry';
import type { Tier } from '#tiers';
import { bucketOf } from './latency.ts';
import { USAGE_BACKLOG, USAGE_BATCH } from './limits.ts';
import { saveBatch, type Batch } from './save.ts';
import { emptyTally, type Tally } from './tally.ts';

const HOUR_MS = 3_600_000;
/** The pause between saves grows with the number of busy tenants, so that the registry takes few rows a second. */
const PAUSE = { minMs: 2000, maxMs: 60_000, msPerTenant: 5 };
/** What a write is taken to add besides its body. */
const WRITE_BYTES = 1024;
/** A batch with such a value would fail for ever, and hold up all that follow. */
const BAD_VALUE = /^22|^23502$/;

interface Metered {
  readonly id: string;
  readonly slug: string;
  readonly tier: Tier;
}

/** Counts in memory, and saves in batches. A process that is killed loses what it has counted since the last one. */
export class UsageMeter {
  readonly #id = randomUUID();
  /** By the start of the hour, oldest first, and then by tenant. */
  readonly #hours = new Map<number, Map<string, Tally>>();
  #current = { endsAt: 0, tallies: new Map<string, Tally>() };
  /** It stays as it is until it is known to be saved: the registry knows it by its number. */
  #unsaved: Batch | undefined;
  #batches = 0;
  #saving: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #pauseMs = PAUSE.minMs;
  #isClosed = false;

  constructor(private readonly host: { readonly registry: Queryable; readonly logger: Logger }) {}

  countRequest(tenant: Metered, status: number, ms: number): void {
    const tally = this.#tally(tenant.id, tenant);
    const bucket = bucketOf(ms);
    tally.requests++;
    if (status >= 400) tally.errors++;
    if (status >= 500) tally.serverErrors++;
    tally.latencyMs += ms;
    if (ms > tally.maxLatencyMs) tally.maxLatencyMs = ms;
    tally.histogram[bucket] = (tally.histogram[bucket] ?? 0) + 1;
  }

  /** A request that was turned away before any work was done for it. */
  countRefusal(tenant: Metered): void {
    this.#tally(tenant.id, tenant).refused++;
  }

  /** Once for each attempt. */
  countJob(tenantId: string, { failed, ms }: { readonly failed: boolean; readonly ms: number }): void {
    const tally = this.#tally(tenantId);
    tally.jobs++;
    if (failed) tally.failedJobs++;
    tally.jobMs += ms;
    tally.writtenBytes += WRITE_BYTES;
  }

  /** Has the tenant's storage measured again. It happens at once if `bytes` could take it over its limit. */
  wrote(tenantId: string, bytes = 0): void {
    this.#tally(tenantId).writtenBytes += WRITE_BYTES + Math.ceil(bytes);
  }

  /** Saves all that has been counted. It never rejects: what could not be saved waits for the next time. */
  flush(): Promise<void> {
    return (this.#saving = this.#saving.then(async () => {
      try {
        await this.#save();
      } catch (err) {
        this.host.logger.warn({ err }, 'usage could not be saved');
        this.#trim();
      }
    }));
  }

  close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    return this.flush();
  }

  #tally(tenantId: string, tenant?: Metered): Tally {
    const now = Date.now();
    if (now >= this.#current.endsAt) this.#begin(now - (now % HOUR_MS));
    let tally = this.#current.tallies.get(tenantId);
    if (!tally) {
      this.#current.tallies.set(tenantId, (tally = emptyTally(tenantId, tenant?.slug, tenant?.tier.name)));
      this.#schedule();
    }
    return tally;
  }

  #begin(hour: number): void {
    this.#current = { endsAt: hour + HOUR_MS, tallies: new Map() };
    this.#hours.set(hour, this.#current.tallies);
  }

  #schedule(): void {
    if (this.#isClosed) return;
    this.#timer ??= setTimeout(() => {
      void this.flush().then(() => {
        this.#timer = undefined;
        if (this.#unsaved || this.#waiting() > 0) this.#schedule();
      });
    }, this.#pauseMs).unref();
  }

  async #save(): Promise<void> {
    const waiting = this.#waiting();
    this.#pauseMs = Math.min(Math.max(waiting * PAUSE.msPerTenant, PAUSE.minMs), PAUSE.maxMs);
    await this.#send();
    // What is counted meanwhile goes to the back, so this ends however busy the process is.
    for (let left = waiting; left > 0;) {
      this.#unsaved = this.#nextBatch(Math.min(left, USAGE_BATCH.max));
      left -= this.#unsaved?.tallies.length ?? left;
      await this.#send();
    }
  }

  async #send(): Promise<void> {
    try {
      if (this.#unsaved) await saveBatch(this.host.registry, this.#unsaved);
    } catch (err) {
      if (!isDatabaseError(err) || !BAD_VALUE.test(err.code ?? '')) throw err;
      this.host.logger.error({ err }, 'a batch of usage was given up');
    }
    this.#unsaved = undefined;
  }

  #nextBatch(size: number): Batch | undefined {
    for (const [hour, waiting] of this.#hours) {
      const tallies: Tally[] = [];
      for (const [tenantId, tally] of waiting) {
        waiting.delete(tenantId);
        if (tallies.push(tally) === size) break;
      }
      if (waiting.size === 0 && waiting !== this.#current.tallies) this.#hours.delete(hour);
      if (tallies.length > 0) return { meterId: this.#id, number: ++this.#batches, hour: new Date(hour), tallies };
    }
    return undefined;
  }

  #waiting(): number {
    return [...this.#hours.values()].reduce((sum, { size }) => sum + size, 0);
  }

  #trim(): void {
    for (const [hour, tallies] of this.#hours) {
      if (this.#waiting() <= USAGE_BACKLOG.max || tallies === this.#current.tallies) return;
      this.#hours.delete(hour);
      this.host.logger.error({ hour: new Date(hour), tenants: tallies.size }, 'an hour of usage was given up');
    }
  }
}

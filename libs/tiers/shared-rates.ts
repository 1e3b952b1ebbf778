import type { Redis } from 'ioredis';
import type { Logger } from '#telemetry';

const ANSWER_MS = 1000;
const RECONNECT_MS = 500;
/** Redis does nothing else while a script runs. */
const TENANTS_PER_SCRIPT = 500;
/** The longest that a tenant can be shut out for what many runtimes let through at once. */
const MAX_DEBT_MS = 10_000;

/** A key holds the time, by the clock of Redis, at which a tenant's bucket is full again, and expires then. */
const SPEND = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + time[2] / 1000
  local answers = {}
  for index, key in ipairs(KEYS) do
    local owed = math.max((tonumber(redis.call('GET', key)) or 0) - now, 0) + ARGV[index]
    owed = math.min(owed, ${MAX_DEBT_MS})
    redis.call('SET', key, string.format('%.3f', now + owed), 'PX', math.floor(owed) + 1)
    answers[index] = string.format('%.3f', owed)
  end
  return answers`;

/** The buckets that all runtimes spend from. */
export class SharedRates {
  #isAway = false;

  private constructor(
    private readonly redis: Redis,
    private readonly prefix: string,
    private readonly logger: Logger,
  ) {
    redis.on('error', (error) => this.#lose(error));
  }

  /** It does not wait for Redis, which may be away now or at any time. */
  static async open(url: string, prefix: string, logger: Logger): Promise<SharedRates> {
    const { Redis } = await import('ioredis');
    const redis = new Redis(url, {
      // What was spent during an outage must not be charged after it.
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      commandTimeout: ANSWER_MS,
      // A connection whose peer has vanished is otherwise kept for minutes.
      socketTimeout: 5 * ANSWER_MS,
      retryStrategy: () => RECONNECT_MS,
    });
    return new SharedRates(redis, prefix, logger);
  }

  get isConnected(): boolean {
    return this.redis.status === 'ready';
  }

  /** Adds milliseconds to tenants' buckets, and tells how many each now owes. Empty when Redis does not answer. */
  async spend(spentMs: ReadonlyMap<string, number>): Promise<Map<string, number>> {
    const owedMs = new Map<string, number>();
    if (!this.isConnected) return owedMs;
    const entries = [...spentMs];
    try {
      for (let start = 0; start < entries.length; start += TENANTS_PER_SCRIPT) {
        const part = entries.slice(start, start + TENANTS_PER_SCRIPT);
        const keys = part.map(([tenantId]) => `${this.prefix}:rate:${tenantId}`);
        const answers = (await this.redis.eval(SPEND, keys.length, ...keys, ...part.map(([, ms]) => ms))) as string[];
        for (const [index, [tenantId]] of part.entries()) owedMs.set(tenantId, Number(answers[index]));
      }
      if (this.#isAway) this.logger.info('rate limits are shared again');
      this.#isAway = false;
    } catch (error) {
      this.#lose(error);
    }
    return owedMs;
  }

  close(): void {
    this.redis.disconnect();
  }

  #lose(err: unknown): void {
    if (!this.#isAway) this.logger.warn({ err }, 'Redis is away, so each runtime keeps to rate limits by itself');
    this.#isAway = true;
  }
}

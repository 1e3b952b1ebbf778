import { Redis } from 'ioredis';
import { createLogger } from '#telemetry';
import { RateLimiter, SharedRates } from '#tiers';
import { afterFile, eventually, findProgram, startRedis, uniqueName } from '../../support/index.ts';

const redisServer = findProgram('redis-server');
const RATE = 10;

(redisServer ? describe : describe.skip)('two runtimes on one Redis', () => {
  let redis, shares: SharedRates[], first: RateLimiter, second: RateLimiter;

  // Their own clocks stand still, so only what they learn from Redis can change an answer.
  const limiterOn = (shared) => new RateLimiter(shared, () => 0);
  const passing = (limiter, tenant, tries) =>
    Array.from({ length: tries }, () => limiter.take(tenant, RATE)).filter((left) => left >= 0).length;
  const connected = (state) => eventually(() => shares.every(({ isConnected }) => isConnected === state));

  /** Other runtimes have overspent, which leaves seconds of debt for a slow machine to find. */
  async function exhaust(tenant) {
    for (const other of [first, ...Array.from({ length: 7 }, () => limiterOn(shares[0]))]) {
      expect(passing(other, tenant, 50)).toBe(RATE);
      await other.sync();
    }
  }

  // A runtime gives Redis one second to answer. On a machine that stalls for longer, these are tried again.
  const owedAfter = (tenant, ms) =>
    eventually(async () => (await shares[0].spend(new Map([[tenant, ms]]))).get(tenant) ?? false);

  async function expectSharing() {
    const [tenant, neighbour] = [uniqueName(), uniqueName()];
    await exhaust(tenant);
    expect(passing(second, tenant, 1)).toBe(1);
    await second.sync();
    expect(second.take(tenant, RATE)).toBeLessThan(-1000);
    expect(passing(second, neighbour, 50)).toBe(RATE);
  }

  beforeAll(async () => {
    redis = await startRedis(redisServer);
    shares = await Promise.all([1, 2].map(() => SharedRates.open(redis.url, 'test', createLogger('silent'))));
    afterFile(() => shares.forEach((shared) => shared.close()));
    [first, second] = shares.map(limiterOn);
    await connected(true);
  });

  test('what one spends, the other cannot', () => eventually(expectSharing));

  test('thousands of requests take a handful of commands, and every key expires', async () => {
    const client = new Redis(redis.url);
    afterFile(() => client.disconnect());
    const tenants = await eventually(async () => {
      await Promise.all([first.sync(), second.sync()]);
      await client.config('RESETSTAT');
      const fresh = Array.from({ length: 1200 }, () => uniqueName());
      for (const tenant of fresh) passing(first, tenant, 5);
      await first.sync();
      expect(await client.info('commandstats')).toMatch(/cmdstat_eval:calls=3,/);
      return fresh;
    });
    await eventually(async () => (await client.exists(tenants.map((tenant) => `test:rate:${tenant}`))) === 0);
  });

  test('a debt is capped', async () => {
    expect(await owedAfter('a', 3_600_000)).toBe(10_000);
  });

  test('each keeps the limit alone while Redis hangs', async () => {
    const tenant = uniqueName();
    redis.process.kill('SIGSTOP');
    try {
      expect(passing(first, tenant, 4)).toBe(4);
      await first.sync();
      expect(passing(first, tenant, 50)).toBe(RATE - 4);
    } finally {
      redis.process.kill('SIGCONT');
    }
  });

  test('each keeps the limit alone while Redis is stopped, and they share again once it is back', async () => {
    await redis.kill();
    await connected(false);
    const tenant = uniqueName();
    await exhaust(tenant);
    expect(passing(second, tenant, 1)).toBe(1);
    await second.sync();
    expect(passing(second, tenant, 50)).toBe(RATE - 1);
    await second.sync();

    redis = await startRedis(redisServer, Number(new URL(redis.url).port));
    await connected(true);
    await Promise.all([first.sync(), second.sync()]);
    expect(await owedAfter(tenant, 1)).toBe(1);
    await eventually(expectSharing);
  });
});

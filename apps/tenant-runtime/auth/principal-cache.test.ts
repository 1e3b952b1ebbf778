import { jest } from '@jest/globals';
import { PrincipalCache } from './principal-cache.ts';

const tenant = { id: 'shop' };

function cacheOf(lifetimeMs = 3_600_000) {
  const resolve = jest.fn(async (_tenant: typeof tenant, token: string) => ({
    principal: { id: token },
    expiresAt: Date.now() + lifetimeMs,
  }));
  const catchUp = jest.fn(async () => ({ from: 0, to: Date.now() }));
  return { resolve, catchUp, cache: new PrincipalCache(resolve, catchUp) };
}

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

test('concurrent misses share a load, whose result holds for that tenant object alone', async () => {
  const { cache, resolve } = cacheOf();
  const [value] = await Promise.all([cache.load(tenant, 'ann'), cache.load(tenant, 'ann')]);
  expect(resolve).toHaveBeenCalledTimes(1);
  expect(cache.fresh(tenant, 'ann')).toBe(value);
  expect(cache.fresh({ ...tenant }, 'ann')).toBeUndefined();
  await cache.load({ id: 'other' }, 'ann');
  expect(resolve).toHaveBeenLastCalledWith({ id: 'other' }, 'ann', undefined);
});

test.each([
  [3_600_000, 4000],
  [1000, 1000],
])('a token that lasts %i ms is trusted for %i ms', async (lifetimeMs, trustedMs) => {
  const { cache } = cacheOf(lifetimeMs);
  await cache.load(tenant, 'ann');
  jest.advanceTimersByTime(trustedMs - 1);
  expect(cache.fresh(tenant, 'ann')).toBeDefined();
  jest.advanceTimersByTime(1);
  expect(cache.fresh(tenant, 'ann')).toBeUndefined();
});

test('forgetting reaches one user, or all of one tenant', async () => {
  const { cache } = cacheOf();
  const known = () => ['ann', 'bob'].filter((token) => cache.fresh(tenant, token));
  for (const token of ['ann', 'ann', 'bob']) await cache.load(tenant, token);
  cache.forget('other', null);
  cache.forget('shop', 'ann');
  expect(known()).toEqual(['bob']);
  cache.forget('shop', null);
  expect(known()).toEqual([]);
});

test('a load that a change overtook is neither kept nor shared', async () => {
  const { cache, resolve } = cacheOf();
  const alone = cache.load(tenant, 'ann');
  cache.forget('shop', 'ann');
  await alone;
  expect(cache.fresh(tenant, 'ann')).toBeUndefined();

  const early = cache.load(tenant, 'ann');
  cache.forget('shop', 'ann');
  const [, late] = await Promise.all([early, cache.load(tenant, 'ann')]);
  expect(resolve).toHaveBeenCalledTimes(3);
  expect(cache.fresh(tenant, 'ann')).toBe(late);
});

describe('a token that has run out of trust', () => {
  async function stale(lifetimeMs?: number) {
    const made = cacheOf(lifetimeMs);
    await made.cache.load(tenant, 'ann');
    made.resolve.mockClear();
    jest.advanceTimersByTime(4000);
    return made;
  }

  test('is trusted again when its user has not changed, but for no more than a minute', async () => {
    const { cache, resolve } = await stale();
    for (let ms = 4000; ms < 60_000; ms += 4000) {
      await cache.load(tenant, 'ann');
      expect(cache.fresh(tenant, 'ann')).toBeDefined();
      jest.advanceTimersByTime(4000);
      expect(cache.fresh(tenant, 'ann')).toBeUndefined();
    }
    expect(resolve).not.toHaveBeenCalled();
    await cache.load(tenant, 'ann');
    expect(resolve).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['its user has changed', () => ({ from: 0, to: Date.now() }), 'ann'],
    ['changes since it was loaded may have been missed', () => ({ from: Date.now() - 4000, to: Date.now() }), 'bob'],
    ['the latest changes could not be read', () => ({ from: 0, to: Date.now() - 4000 }), 'bob'],
  ])('is loaded again when %s', async (_when, coverage, changed) => {
    const { cache, catchUp, resolve } = await stale();
    catchUp.mockImplementation(async () => {
      cache.forget('shop', changed);
      return coverage();
    });
    await cache.load(tenant, 'ann');
    expect(resolve).toHaveBeenCalledTimes(1);
  });

  test('is not trusted past its expiry', async () => {
    const { cache } = await stale(5000);
    await cache.load(tenant, 'ann');
    jest.advanceTimersByTime(1000);
    expect(cache.fresh(tenant, 'ann')).toBeUndefined();
  });
});

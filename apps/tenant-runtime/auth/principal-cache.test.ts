import { jest } from '@jest/globals';
import { PrincipalCache } from './principal-cache.ts';

const tenant = { id: 'shop' };

function cacheOf(lifetimeMs = 3_600_000) {
  const resolve = jest.fn(async (_tenant: typeof tenant, token: string) => ({
    principal: { id: token },
    expiresAt: Date.now() + lifetimeMs,
  }));
  const confirm = jest.fn(async (_tenant: typeof tenant, values: readonly { principal: { id: string } }[]) =>
    values.map(({ principal }) => principal.id !== 'changed'),
  );
  return { resolve, confirm, cache: new PrincipalCache(resolve, confirm) };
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

describe('the tokens of a busy tenant', () => {
  const tokens = ['ann', 'bob', 'cat', 'dan', 'changed'];

  async function staleCrowd(lifetimeMs?: number) {
    const made = cacheOf(lifetimeMs);
    for (const token of [...tokens, 'idle']) await made.cache.load(tenant, token);
    for (const token of tokens) made.cache.fresh(tenant, token);
    made.resolve.mockClear();
    jest.advanceTimersByTime(4000);
    return { ...made, known: () => [...tokens, 'idle'].filter((token) => made.cache.fresh(tenant, token)) };
  }

  test('are confirmed together, and one that changed is loaded again', async () => {
    const { cache, confirm, resolve, known } = await staleCrowd();
    await Promise.all([cache.load(tenant, 'ann'), cache.load(tenant, 'bob')]);
    expect(confirm).toHaveBeenCalledTimes(1);
    expect(resolve).not.toHaveBeenCalled();
    expect(known()).toEqual(['ann', 'bob', 'cat', 'dan']);
    await cache.load(tenant, 'changed');
    expect(resolve).toHaveBeenCalledTimes(1);
  });

  test('stay forgotten when a change overtakes the confirmation', async () => {
    const { cache, known } = await staleCrowd();
    const loading = cache.load(tenant, 'ann');
    cache.forget('shop', 'bob');
    await loading;
    expect(known()).toEqual(['ann', 'cat', 'dan']);
  });

  test('are not trusted past their expiry', async () => {
    const { cache, known } = await staleCrowd(5000);
    await cache.load(tenant, 'ann');
    jest.advanceTimersByTime(1000);
    expect(known()).toEqual([]);
  });
});

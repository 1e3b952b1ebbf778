import { CHECK_TIME } from './limits.ts';
import { TimeAllowance } from './time-allowance.ts';

test('a caller who has spent their time waits for it to come back, and nobody else does', async () => {
  let now = 0;
  const allowance = new TimeAllowance(() => now);
  const work = (ms: number) => () => (now += ms);
  const refusal = {
    code: 'rate_limited',
    retryAfterSeconds: 4,
    extensions: { limit: { name: 'checkTime', max: 15_000 } },
  };

  allowance.spend('a', work(CHECK_TIME.max - 1));
  allowance.spend('a', work(0));
  const failing = allowance.spendElsewhere('b', async () => {
    now += CHECK_TIME.max + 1000;
    throw new Error('failed');
  });
  await expect(failing).rejects.toThrow('failed');
  expect(() => allowance.spend('b', work(0))).toThrow(expect.objectContaining(refusal));
  await expect(allowance.spendElsewhere('b', async () => 1)).rejects.toMatchObject(refusal);
  expect(allowance.spend('a', () => 'let in')).toBe('let in');

  now += 4001;
  expect(allowance.spend('b', () => 'let in')).toBe('let in');
});

import { setImmediate as settled } from 'node:timers/promises';
import { Turns } from './turns.ts';

const LIMITS = {
  waiting: { name: 'waiting', max: 20, unit: 'calls' },
  wait: { name: 'wait', max: 60_000, unit: 'ms' },
};

function setUp(places: number) {
  const turns = new Turns(places, LIMITS);
  const running: { share: string; end: () => void }[] = [];
  const calls: Promise<unknown>[] = [];
  return {
    turns,
    running,
    ask: (share: string, count: number) => {
      const work = () => new Promise<void>((end) => running.push({ share, end }));
      calls.push(...Array.from({ length: count }, () => turns.during(share, work)));
      return settled();
    },
    held: () => running.map(({ share }) => share).join(''),
    finish: async () => {
      while (running.length > 0) {
        for (const { end } of running.splice(0)) end();
        await settled();
      }
      await Promise.all(calls);
    },
  };
}

test('each busy share leaves half of what is free to the others', async () => {
  const { ask, held, finish } = setUp(8);
  for (const share of 'abcd') await ask(share, 10);
  expect(held()).toBe('aaaabbcd');
  await finish();
});

test('a place that comes free goes to the share that holds the fewest', async () => {
  const { ask, held, running, finish } = setUp(2);
  for (const share of 'abc') await ask(share, 3);
  running.shift()!.end();
  await settled();
  expect(held()).toBe('bc');
  await finish();
});

test('a share with too long a queue is refused, and no other is', async () => {
  const { turns, ask, finish } = setUp(2);
  await ask('a', 1 + LIMITS.waiting.max);
  await expect(turns.during('a', async () => 1)).rejects.toMatchObject({ code: 'overloaded' });
  expect(await turns.during('b', async () => 1)).toBe(1);
  await finish();
});

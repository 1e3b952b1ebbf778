import { setImmediate } from 'node:timers/promises';
import { inParallel } from './in-parallel.ts';

test('results keep the order of the items, and no more than the concurrency run at once', async () => {
  let [running, most] = [0, 0];
  const results = await inParallel([3, 1, 2, 1], 2, async (turns) => {
    most = Math.max(most, ++running);
    for (let turn = 0; turn < turns; turn++) await setImmediate();
    running--;
    return turns * 10;
  });
  expect({ results, most }).toEqual({ results: [30, 10, 20, 10], most: 2 });
});

test('a failure begins nothing more, and is thrown once the work in hand has ended', async () => {
  const ended: string[] = [];
  const run = inParallel(['slow', 'bad', 'late'], 2, async (item) => {
    if (item === 'bad') throw new Error(item);
    await setImmediate();
    ended.push(item);
  });
  await expect(run).rejects.toThrow('bad');
  expect(ended).toEqual(['slow']);
});

import { FairQueue } from './fair-queue.ts';

const limit = (max: number) => ({ name: 'test', max, unit: 'tasks' });

test("owners take turns, so one's backlog does not hold up another", async () => {
  const queue = new FairQueue(limit(1), limit(10));
  const order: string[] = [];
  await Promise.all(['a', 'a', 'a', 'a', 'b', 'c'].map((owner) => queue.run(owner, async () => order.push(owner))));
  expect(order.join('')).toBe('aabcaa');
});

test('no more run at once than allowed, failures free their place, and a full line refuses only its owner', async () => {
  const queue = new FairQueue(limit(2), limit(2));
  let [running, most] = [0, 0];
  const task = async () => {
    most = Math.max(most, ++running);
    await Promise.resolve();
    running -= 1;
    throw new Error('ran');
  };
  const outcomes = await Promise.all(
    ['a', 'a', 'a', 'a', 'a', 'b'].map((owner) => queue.run(owner, task).catch((error) => error.code ?? error.message)),
  );
  expect(outcomes).toEqual(['ran', 'ran', 'ran', 'ran', 'overloaded', 'ran']);
  expect(most).toBe(2);
});

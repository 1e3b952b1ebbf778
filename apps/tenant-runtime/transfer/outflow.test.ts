import { Outflow } from './outflow.ts';

const limit = (name: string, max: number) => ({ name, max, unit: 'milliseconds' });
const MEGABYTE = Buffer.alloc(2 ** 20);

test('a receiver that reads nothing is given up on, with little written for it', async () => {
  const outflow = new Outflow({ time: limit('time', 60_000), pause: limit('pause', 1) });
  await expect(outflow.write(MEGABYTE)).rejects.toThrow('The limit pause');
  expect(outflow.body.writableLength + outflow.body.readableLength).toBeLessThan(MEGABYTE.length / 4);
});

test('so is one that has gone, or that takes too long in all', async () => {
  const gone = new Outflow({ time: limit('time', 60_000), pause: limit('pause', 60_000) });
  const writing = gone.write(MEGABYTE);
  gone.body.destroy();
  await expect(writing).rejects.toThrow('has gone');
  await expect(new Outflow({ time: limit('time', -1), pause: limit('pause', 60_000) }).write('a')).rejects.toThrow(
    'The limit time',
  );
});

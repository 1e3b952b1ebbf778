import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { boundSending } from './sending.ts';

const LONG = 600_000;
/** More than the kernel's buffers hold. */
const BODY = Buffer.alloc(32 * 2 ** 20);

async function answer(pause: number, time: number) {
  const limit = (max: number) => ({ name: 'test', max, unit: 'milliseconds' });
  let closed: Promise<unknown> = Promise.resolve();
  const server = createServer((_request, response) => {
    boundSending(response, { pause: limit(pause), time: limit(time) });
    closed = once(response.end(BODY), 'close');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const [incoming] = await once(get({ host: '127.0.0.1', port: server.address().port, agent: false }), 'response');
  void closed.then(() => server.close());
  return { incoming, closed };
}

test.each([
  ['pause', 20, LONG],
  ['time', LONG, 20],
])('a receiver that reads nothing is cut off by the limit on %s', async (_, pause, time) => {
  const { incoming, closed } = await answer(pause, time);
  await closed;
  await expect(buffer(incoming)).rejects.toThrow('aborted');
});

test('one that reads gets all of it', async () => {
  expect((await buffer((await answer(LONG, LONG)).incoming)).length).toBe(BODY.length);
});

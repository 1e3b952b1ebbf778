import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { fastify as createFastify } from 'fastify';
import { drainable } from './drain.ts';

/** More than the kernel's buffers hold. */
const LARGE = Buffer.alloc(32 * 2 ** 20);

async function serving() {
  const fastify = createFastify().get('/', () => LARGE);
  const drain = drainable(fastify);
  const url = await fastify.listen({ host: '127.0.0.1', port: 0 });
  const [response] = await once(get(url, { agent: new Agent({ keepAlive: true }) }), 'response');
  return { drain, response, server: fastify.server };
}

test('a stopping server finishes sending a large answer to a slow reader, and then closes', async () => {
  const { drain, response, server } = await serving();
  const drained = drain(600_000);
  while (server.listening) await new Promise(setImmediate);
  expect((await buffer(response)).length).toBe(LARGE.length);
  await drained;
});

test('a reader that takes nothing is cut off at the deadline', async () => {
  const { drain, response } = await serving();
  await drain(1);
  await expect(buffer(response)).rejects.toThrow('aborted');
});

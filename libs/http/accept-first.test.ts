import { once } from 'node:events';
import { connect } from 'node:net';
import { jest } from '@jest/globals';
import { fastify as createFastify } from 'fastify';
import { acceptFirst } from './accept-first.ts';

const CALLERS = 50;

afterEach(() => {
  jest.restoreAllMocks();
});

/** How many connections had been accepted when the first of their requests was handled. Each look at the clock costs `ms`. */
async function acceptedBeforeServing(ms: number) {
  const fastify = createFastify();
  acceptFirst(fastify);
  let accepted = 0;
  const seen: number[] = [];
  fastify.server.on('connection', () => accepted++);
  fastify.get('/', async () => seen.push(accepted));
  const { port } = new URL(await fastify.listen({ port: 0, host: '127.0.0.1' }));
  let now = 0;
  jest.spyOn(performance, 'now').mockImplementation(() => (now += ms));
  const callers = Array.from({ length: CALLERS }, () => connect(Number(port), '127.0.0.1').resume());
  for (const caller of callers) caller.write('GET / HTTP/1.1\r\nhost: a\r\nconnection: close\r\n\r\n');
  await Promise.all(callers.map((caller) => once(caller, 'close')));
  await fastify.close();
  expect(seen).toHaveLength(CALLERS);
  return seen[0];
}

test('callers that come together are all accepted before any is served', async () => {
  expect(await acceptedBeforeServing(0)).toBe(CALLERS);
});

test('callers that keep coming do not hold up those that are in', async () => {
  expect(await acceptedBeforeServing(1000)).toBeLessThan(CALLERS);
});

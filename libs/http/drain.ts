import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

/** Call it before listening. It gives the function that stops the server, and lets requests under way finish. */
export function drainable(fastify: FastifyInstance): (timeoutMs: number) => Promise<void> {
  const { server } = fastify;
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));

  // Node takes a connection for idle once its answer has been handed over, and would cut off one that is still being
  // sent. Closing the server calls this method too, so it has to be replaced.
  const closeIdle = server.closeIdleConnections.bind(server);
  server.closeIdleConnections = (): void => {
    if ([...sockets].every(({ writableLength }) => writableLength === 0)) closeIdle();
  };

  return async (timeoutMs) => {
    // A connection that is busy now stays open for keep-alive once it is done, so idle ones are swept repeatedly.
    const sweep = setInterval(() => server.closeIdleConnections(), 100);
    const deadline = setTimeout(() => server.closeAllConnections(), timeoutMs);
    try {
      await fastify.close();
    } finally {
      clearInterval(sweep);
      clearTimeout(deadline);
    }
  };
}

import { Agent, createServer, request, type IncomingMessage, type ServerResponse } from 'node:http';
import { pipeline } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { afterFile, Client } from '../../test/support/index.ts';
import { listenOnLoopback, LOOPBACK } from './loopback.ts';

const PROBE_MS = 200;
/** How long after a probe was sent its answer is believed. A server's shutdown delay must be longer. */
export const TRUST_MS = 1000;

interface Backend {
  readonly port: number;
  readonly agent: Agent;
  readyUntil: number;
}

/** Sends requests in turn to the servers whose `/readyz` passes. It never retries one, so every failure shows, as a 502. */
export class Balancer {
  url = '';
  readonly #backends = new Set<Backend>();
  #turn = 0;

  static async open(): Promise<Balancer> {
    const balancer = new Balancer();
    const server = createServer({ keepAliveTimeout: 0 }, (asked, answer) => void balancer.#forward(asked, answer));
    balancer.url = `http://${LOOPBACK}:${await listenOnLoopback(server)}`;
    afterFile(() => server.close().closeAllConnections());
    return balancer;
  }

  /** Gives the function that takes the server out again. */
  add(port: number): () => void {
    const backend = { port, agent: new Agent({ keepAlive: true, timeout: 30_000 }), readyUntil: 0 };
    this.#backends.add(backend);
    void this.#follow(backend);
    return () => void this.#backends.delete(backend);
  }

  cut(): void {
    for (const { agent } of this.#backends) agent.destroy();
  }

  async #follow(backend: Backend): Promise<void> {
    const client = new Client(`http://${LOOPBACK}:${backend.port}`);
    while (this.#backends.has(backend)) {
      const sent = performance.now();
      const probe = await client.get('/readyz').catch(() => undefined);
      backend.readyUntil = probe?.status === 200 ? sent + TRUST_MS : 0;
      await delay(PROBE_MS);
    }
  }

  async #forward(asked: IncomingMessage, answer: ServerResponse): Promise<void> {
    let backend = this.#next();
    for (; !backend; backend = this.#next()) {
      if (asked.socket.destroyed) return;
      await delay(20);
    }
    const { port, agent } = backend;
    const { method, url: path, headers } = asked;
    const passed = request({ host: LOOPBACK, port, agent, method, path, headers }, (reply) => {
      const { connection: _connection, 'keep-alive': _keepAlive, ...kept } = reply.headers;
      pipeline(reply, answer.writeHead(reply.statusCode ?? 502, kept), () => undefined);
    });
    passed.on('error', (error) => (answer.headersSent ? answer.destroy() : answer.writeHead(502).end(error.message)));
    asked.pipe(passed);
  }

  #next(): Backend | undefined {
    const ready = [...this.#backends].filter(({ readyUntil }) => readyUntil > performance.now());
    return ready[this.#turn++ % ready.length];
  }
}

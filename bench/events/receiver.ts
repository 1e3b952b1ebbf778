import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterFile } from '../../test/support/index.ts';

export interface Receiver {
  readonly url: string;
  /** When each event first arrived, by its id. */
  readonly arrivals: Map<string, number>;
  /** From the time in each event's `sentAt` field, in order of arrival. */
  readonly latencies: number[];
}

/** A webhook's other end, which answers at once. It shares its clock with the load. */
export async function startReceiver(): Promise<Receiver> {
  const arrivals = new Map<string, number>();
  const latencies: number[] = [];
  const server = createServer((request, response) => {
    let body = '';
    request.setEncoding('utf8').on('data', (chunk: string) => (body += chunk));
    request.on('end', () => {
      const { id, data } = JSON.parse(body) as { id: string; data: { sentAt: number } };
      if (!arrivals.has(id)) {
        arrivals.set(id, performance.now());
        latencies.push(performance.now() - data.sentAt);
      }
      response.writeHead(204).end();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, arrivals, latencies };
}

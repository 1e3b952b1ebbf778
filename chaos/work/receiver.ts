import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { afterFile } from '../../test/support/index.ts';
import { listenOnLoopback, LOOPBACK } from '../site/loopback.ts';
import { keyOf, type Effect } from './ledger.ts';
import type { Row } from './schema.ts';

interface Event {
  readonly id: string;
  readonly type: string;
  readonly data: Row;
}

/** The other end of one tenant's webhook. */
export class Receiver {
  url = '';
  /** The key of each event's effect, by the event's id. A delivery may be repeated, but only under the same id. */
  readonly events = new Map<string, string>();
  deliveries = 0;

  static async open(): Promise<Receiver> {
    const receiver = new Receiver();
    const server = createServer((request, response) => {
      json(request).then(
        (event) => {
          receiver.#take(event as Event);
          response.writeHead(204).end();
        },
        () => response.destroy(),
      );
    });
    receiver.url = `http://${LOOPBACK}:${await listenOnLoopback(server)}/`;
    afterFile(() => server.close().closeAllConnections());
    return receiver;
  }

  #take({ id, type, data }: Event): void {
    const action = type.replace(/^Entry\.(\w+)d$/, '$1') as Effect['action'];
    this.events.set(id, keyOf({ action, mark: data.mark }));
    this.deliveries++;
  }
}

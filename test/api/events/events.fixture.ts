import { once } from 'node:events';
import { createServer, get, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterFile, Client, eventually, shared } from '../../support/index.ts';

export interface Received {
  readonly headers: Record<string, string>;
  readonly text: string;
  readonly event: { id: string; type: string; recordId: string; data: Record<string, unknown> };
}

type Status = number | undefined;

/** A webhook's other end. `answer` gives the status, or undefined to leave the request hanging. */
export async function startReceiver(answer: (request: Received) => Status | Promise<Status> = () => 204) {
  const received: Received[] = [];
  const server = createServer((request, response) => {
    text(request).then(
      async (body) => {
        const arrival = { headers: request.headers as Received['headers'], text: body, event: JSON.parse(body) };
        received.push(arrival);
        const status = await answer(arrival);
        return status && response.writeHead(status).end();
      },
      () => response.destroy(),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`,
    received,
    next: (count: number) => eventually(() => received.length >= count).then(() => received.splice(0)),
  };
}

/** Resolves once the stream has said that it is ready. */
export async function openStream({ url, token }: Pick<Client, 'url' | 'token'>, query = '', more = {}) {
  const headers = { ...(token && { authorization: `Bearer ${token}` }), ...more };
  const [response] = (await once(get(`${url}/events${query}`, { headers, agent: false }), 'response')) as [
    IncomingMessage,
  ];
  if (response.statusCode !== 200) throw new Error(await text(response));
  afterFile(() => response.destroy());
  const messages: { id: string; type: string; body: Received['event'] }[] = [];
  let rest = '';
  response.on('error', () => undefined).setEncoding('utf8');
  response.on('data', (chunk) => {
    const blocks = (rest + chunk).split('\n\n');
    rest = blocks.pop()!;
    for (const block of blocks) {
      const [, id, type, data] = /id: (\d+)\nevent: (.*)\ndata: (.*)/.exec(block) ?? [];
      if (data) messages.push({ id, type, body: JSON.parse(data) });
    }
  });
  await eventually(() => messages.length > 0);
  return {
    response,
    start: messages.shift()!.id,
    /** All that has come, once a message of this type, and about this record if given, is among it. */
    async until(type: string, recordId?: string | number) {
      const isWanted = (message) => message.type === type && (!recordId || message.body.recordId === String(recordId));
      await eventually(() => messages.some(isWanted));
      return messages.splice(0);
    },
  };
}

export const summary = (messages) => messages.map(({ type, body }) => `${type} ${body.recordId ?? ''}`.trim());

/** Of the shared installation. */
export async function gauge(name: string) {
  const { text: metrics } = await new Client(shared.controlUrl, shared.operatorToken).get('/metrics');
  return Number(new RegExp(`^${name} (.*)`, 'm').exec(metrics)?.[1]);
}

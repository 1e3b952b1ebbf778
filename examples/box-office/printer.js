// The webhook's other end: it prints the tickets of each confirmed booking, once.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';

const { WEBHOOK_SECRET, PORT = 4100 } = process.env;
const webhook = new Webhook(WEBHOOK_SECRET);
const printed = new Set();

async function receive(request) {
  const { id, data } = webhook.verify(await text(request), request.headers);
  // An event may arrive more than once, always under the same id.
  if (!printed.has(id)) process.stdout.write(`Printing ${data.seats} tickets for booking ${data.id}.\n`);
  printed.add(id);
}

createServer((request, response) => {
  receive(request).then(
    () => response.writeHead(204).end(),
    () => response.writeHead(400).end(),
  );
}).listen(PORT, '127.0.0.1', () => process.stdout.write(`Listening on port ${PORT}.\n`));

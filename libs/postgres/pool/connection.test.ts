import { once } from 'node:events';
import { createServer } from 'node:net';
import { Connection } from './connection.ts';

test('closing a connection that is still opening fails the opening', async () => {
  const silent = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  await once(silent, 'listening');
  const connection = new Connection(`postgres://nobody@127.0.0.1:${silent.address().port}/none`, {}, () => undefined);
  const opening = connection.open().catch((error) => error);
  await once(silent, 'connection');
  await connection.close();
  expect(await opening).toMatchObject({ code: 'unavailable' });
  silent.close();
});

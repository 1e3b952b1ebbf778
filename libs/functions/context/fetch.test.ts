import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fetchUrl } from './fetch.ts';
import { Trail, type Scope } from './scope.ts';

test('a private address is called only where the operator allows it', async () => {
  let calls = 0;
  const server = createServer((_request, response) => response.end(String(++calls)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const call = (allowPrivateTargets: boolean) =>
    fetchUrl({ host: { config: { allowPrivateTargets } }, trail: new Trail(), deadline: Infinity } as Scope, {
      url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    });
  try {
    await expect(call(false)).rejects.toMatchObject({ extensions: { code: 'fetch_refused' } });
    expect(JSON.parse(await call(true))).toMatchObject({ status: 200, body: '1' });
  } finally {
    server.close();
  }
});

test('a fetch ends with its call', async () => {
  const call = new AbortController();
  const server = createServer(() => call.abort());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = { config: { allowPrivateTargets: true } };
  const scope = { host, trail: new Trail(), deadline: Infinity, ended: call.signal } as Scope;
  try {
    const fetching = fetchUrl(scope, { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` });
    await expect(fetching).rejects.toMatchObject({ extensions: { code: 'fetch_unreachable' } });
  } finally {
    server.close().closeAllConnections();
  }
});

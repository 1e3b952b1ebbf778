import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Outbound } from '#outbound';

// Every name resolves, by injection, to this file's own server, and every literal is its address. Were the guard
// broken, a test would reach that server and nothing else.
const LOOPBACK = '127.0.0.1';
const resolve = () => Promise.resolve([LOOPBACK]);
const permissive = new Outbound({ resolve, permits: () => true });

let server: Server;
let port: number;
let requests: string[];

const answer: RequestListener = (request, response) => {
  const { pathname, searchParams } = new URL(request.url!, 'http://localhost');
  requests.push(pathname);
  if (pathname === '/redirect')
    response.writeHead(Number(searchParams.get('status') ?? 302), { location: searchParams.get('to')! }).end();
  else if (pathname === '/loop') response.writeHead(302, { location: '/loop' }).end();
  else if (pathname === '/endless') response.write('x'.repeat(2000));
  else if (pathname === '/upgrade')
    request.socket.end('HTTP/1.1 101 Switching\r\nConnection: Upgrade\r\nUpgrade: x\r\n\r\n');
  else
    void text(request).then((body) =>
      response.end(JSON.stringify({ method: request.method, body, ...request.headers })),
    );
};

beforeAll(async () => {
  server = createServer(answer);
  await new Promise<void>((listening) => server.listen(0, LOOPBACK, listening));
  port = (server.address() as AddressInfo).port;
});
beforeEach(() => void (requests = []));
afterAll(() => server.close().closeAllConnections());

const at = (path: string, host = 'localhost') => `http://${host}:${port}${path}`;

test.each(['localhost', LOOPBACK, '2130706433', '0x7f.1', '[::ffff:127.0.0.1]'])(
  '%s is refused with no request',
  async (host) => {
    await expect(new Outbound({ resolve }).fetch(at('/', host))).rejects.toMatchObject({ reason: 'refused' });
    expect(requests).toEqual([]);
  },
);

test('a name is refused if any of its addresses is', async () => {
  const verdicts = [true, false];
  const outbound = new Outbound({
    resolve: () => Promise.resolve([LOOPBACK, LOOPBACK]),
    permits: () => verdicts.shift()!,
  });
  await expect(outbound.fetch(at('/'))).rejects.toMatchObject({ reason: 'refused' });
  expect(requests).toEqual([]);
});

test('a kept connection is used again only for the addresses that it was checked for', async () => {
  const sockets = [];
  const note = ({ socket }) => sockets.push(socket);
  server.on('request', note);
  const twice = new Outbound({ resolve: () => Promise.resolve([LOOPBACK, LOOPBACK]), permits: () => true });
  for (const outbound of [permissive, permissive, twice]) await outbound.fetch(at('/'), { isRepeatable: true });
  await permissive.fetch(at('/'));
  server.off('request', note);
  expect(sockets.map((socket) => sockets.indexOf(socket))).toEqual([0, 0, 2, 3]);
  await expect(new Outbound({ resolve }).fetch(at('/'), { isRepeatable: true })).rejects.toMatchObject({
    reason: 'refused',
  });

  sockets[0].destroy();
  expect((await permissive.fetch(at('/'), { isRepeatable: true })).status).toBe(200);
});

test('a name is resolved once, and the request keeps it as its host', async () => {
  const asked: string[] = [];
  const outbound = new Outbound({ permits: () => true, resolve: (name) => (asked.push(name), resolve()) });
  const response = await outbound.fetch(at('/', 'app.localhost'), { headers: { host: 'other' } });
  expect(await response.json()).toMatchObject({ host: `app.localhost:${port}` });
  expect(asked).toEqual(['app.localhost']);
});

test("a redirect's target is checked again", async () => {
  const verdicts = [true, false];
  const outbound = new Outbound({ resolve, permits: () => verdicts.shift()! });
  await expect(outbound.fetch(at('/redirect?to=/inner'))).rejects.toMatchObject({ reason: 'refused' });
  expect(requests).toEqual(['/redirect']);
});

test.each(['DELETE', 'GET', 'POST'])('the body of a %s arrives as its body', async (method) => {
  const response = await permissive.fetch(at('/'), { method, body: 'héllo' });
  expect(await response.json()).toMatchObject({ method, body: 'héllo' });
});

test('a redirect keeps credentials within an origin, and the body only with 307', async () => {
  const request = { method: 'POST', body: 'hello', headers: { authorization: 'secret' } };
  const echo = async (query: string) => (await permissive.fetch(at(`/redirect?${query}`), request)).json();
  expect(await echo('status=307&to=/')).toMatchObject({ method: 'POST', body: 'hello', authorization: 'secret' });
  const elsewhere = await echo(`to=${at('/', LOOPBACK)}`);
  expect(elsewhere).toMatchObject({ method: 'GET', body: '' });
  expect(elsewhere).not.toHaveProperty('authorization');
  expect((await permissive.fetch(at('/loop'), { redirect: 'manual' })).status).toBe(302);
});

test.each([
  ['/loop', {}, 'too_many_redirects'],
  ['/redirect?to=data:,x', {}, 'refused'],
  ['/endless', { maxBytes: 1000 }, 'too_large'],
  ['/endless', { timeoutMs: 50 }, 'timeout'],
  ['/upgrade', {}, 'unreachable'],
])('%s with %j fails as %s', async (path, request, reason) => {
  await expect(permissive.fetch(at(path), request)).rejects.toMatchObject({ reason });
});

test('the time limit covers a resolver that never answers', async () => {
  const outbound = new Outbound({ resolve: () => new Promise(() => undefined) });
  await expect(outbound.fetch(at('/'), { timeoutMs: 10 })).rejects.toMatchObject({ reason: 'timeout' });
});

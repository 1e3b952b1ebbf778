import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { Client, shared } from '../../support/index.ts';

describe.each([
  ['control plane', () => shared.controlUrl, '/v1/login'],
  ['runtime', () => shared.runtimeUrl, '/t/some-tenant/auth/login'],
])('the %s', (_, url, postRoute) => {
  let client;
  beforeAll(() => {
    client = new Client(url());
  });

  test('is healthy and ready', async () => {
    expect((await client.get('/healthz')).body).toEqual({ status: 'ok' });
    expect((await client.get('/readyz')).body).toEqual({ status: 'ready' });
  });

  test('shows metrics to the operator alone', async () => {
    expect((await client.get('/metrics')).status).toBe(401);
    expect((await client.as('wrong').get('/metrics')).status).toBe(401);
    const { status, text: metrics } = await client.as(shared.operatorToken).get('/metrics');
    expect(status).toBe(200);
    expect(metrics).toMatch(/^terrace_http_request_duration_seconds_count\{.*route="\/metrics",status="401"\} \d+$/m);
    expect(metrics).toMatch(/^terrace_connections_open \d+$/m);
  });

  test('answers an unknown route with a problem document', async () => {
    const { status, headers, body } = await client.get('/no/such/route?token=x');
    expect([status, headers['content-type']]).toEqual([404, 'application/problem+json; charset=utf-8']);
    expect(body).toEqual({
      type: 'about:blank',
      title: 'Not Found',
      status: 404,
      code: 'not_found',
      detail: 'There is no route GET /no/such/route.',
      requestId: headers['x-request-id'],
    });
  });

  test('names the methods that a path takes', async () => {
    const { status, headers } = await client.delete(postRoute);
    expect([status, headers.allow]).toEqual([405, 'POST']);
  });

  test("keeps a caller's request id only when it is plain", async () => {
    const echoed = async (id) =>
      (await client.get('/healthz', undefined, { 'x-request-id': id })).headers['x-request-id'];
    expect(await echoed('order-42')).toBe('order-42');
    expect(await echoed('<b> "x"')).toMatch(/^[0-9a-f-]{36}$/);
  });

  test('refuses a body over the limit by name, before reading it', async () => {
    const { status, body } = await client.post(postRoute, '', { 'content-length': 10 * 1024 * 1024 + 1 });
    expect([status, body.limit]).toEqual([413, { name: 'bodyBytes', max: 10 * 1024 * 1024 }]);
  });

  test('refuses a URL over the limit by name', async () => {
    const { status, body } = await client.get(`/healthz?${'x'.repeat(33 * 1024)}`);
    expect([status, body.limit.name]).toEqual([431, 'headerBytes']);
  });

  test('refuses a broken escape and a compressed body', async () => {
    expect((await client.get('/t/%zz/api/x')).body).toMatchObject({ status: 400, code: 'malformed_request' });
    expect((await client.post(postRoute, '{}', { 'content-encoding': 'gzip' })).status).toBe(415);
  });

  test('answers what is not HTTP with a problem document', async () => {
    const { hostname, port } = new URL(url());
    const socket = connect(Number(port), hostname);
    socket.write('hello\r\n\r\n');
    expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*"code":"malformed_request"/s);
  });
});

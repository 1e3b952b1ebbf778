import { createHash } from 'node:crypto';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { fastify } from 'fastify';
import { serveConsole } from './serve-console.ts';

const ADDRESSES = { controlUrl: 'https://admin.example.com', runtimeUrl: 'https://api.example.com/base' };
const FILES = {
  'console/index.html':
    '<meta nonce="__CSP_NONCE__"><script>theme()</script><script src="/a.js" nonce="__CSP_NONCE__"></script>',
  'console/favicon.svg': '<svg/>',
  'console/assets/app-1a2b.js': 'start();',
  'console/assets/app-1a2b.js.br': 'as the build compressed it',
  'secret.js': 'outside',
};

const root = await mkdtemp(join(tmpdir(), 'terrace-console-'));
afterAll(() => rm(root, { recursive: true }));
await mkdir(join(root, 'console/assets'), { recursive: true });
for (const [path, text] of Object.entries(FILES)) await writeFile(join(root, path), text);

function serving(folder: string) {
  const server = fastify({ routerOptions: { ignoreTrailingSlash: true } });
  server.setErrorHandler((error: { status: number }, _request, reply) => reply.code(error.status).send());
  serveConsole(server, ADDRESSES, join(root, folder));
  return (url: string, headers = {}) => server.inject({ url, headers: { accept: 'text/html', ...headers } });
}

const get = serving('console');

test.each(['/', '/index.html', '/login', '/v10', '/t/shop/data/user/a.b@example.com?sort=-id', '/t/v1/'])(
  '%s is the page, under a strict policy with a nonce of its own',
  async (url) => {
    const [{ statusCode, headers, body }, again] = await Promise.all([get(url), get(url)]);
    const [, nonce] = /nonce="(.+?)"/.exec(body)!;
    expect([statusCode, body]).toEqual([200, FILES['console/index.html'].replaceAll('__CSP_NONCE__', nonce!)]);
    expect(again.body).not.toContain(nonce);
    expect(String(headers['content-security-policy']).split('; ')).toEqual([
      "default-src 'none'",
      `script-src 'self' 'sha256-${createHash('sha256').update('theme()').digest('base64')}'`,
      `style-src 'self' 'nonce-${nonce}'`,
      "img-src 'self' https://api.example.com",
      "connect-src 'self' https://api.example.com",
      "font-src 'self'",
      "manifest-src 'self'",
      "base-uri 'none'",
      "form-action 'self'",
      "frame-ancestors 'none'",
    ]);
    expect(headers).toMatchObject({
      'cache-control': 'no-store',
      'cross-origin-opener-policy': 'same-origin',
      'strict-transport-security': 'max-age=31536000',
    });
  },
);

test.each([
  '/v1',
  '/v1/',
  '/v1/nothing',
  '/v%31/nothing',
  '/assets/gone-9z8y.js',
  '/assets/..%2f..%2fsecret.js',
  '/assets/%00.js',
])('%s is neither the page nor a file', async (url) => expect((await get(url)).statusCode).toBe(404));

test('a caller who does not ask for HTML gets the page at the root alone', async () => {
  const statusOf = async (url: string) => (await get(url, { accept: '*/*' })).statusCode;
  expect([await statusOf('/'), await statusOf('/login')]).toEqual([200, 404]);
});

test('an asset is cached for ever, and comes in the best encoding that is accepted', async () => {
  const asset = (encodings?: string) => get('/assets/app-1a2b.js', encodings && { 'accept-encoding': encodings });
  const best = await asset('gzip, deflate, br');
  expect(best.body).toBe('as the build compressed it');
  expect(best.headers).toMatchObject({
    'cache-control': 'public, max-age=31536000, immutable',
    'content-encoding': 'br',
    'content-type': 'text/javascript; charset=utf-8',
    vary: 'accept-encoding',
  });
  expect(gunzipSync((await asset('gzip, br;q=0')).rawPayload).toString()).toBe('start();');
  expect((await asset()).body).toBe('start();');
});

test('any other file is revalidated, and a new build is served at once', async () => {
  const { headers } = await get('/favicon.svg');
  expect(headers).toMatchObject({ 'cache-control': 'no-cache', 'content-type': 'image/svg+xml' });
  expect((await get('/favicon.svg', { 'if-none-match': headers.etag })).statusCode).toBe(304);
  await writeFile(join(root, 'console/favicon.svg'), '<svg></svg>');
  expect((await get('/favicon.svg', { 'if-none-match': headers.etag })).body).toBe('<svg></svg>');
});

test('without a build, the page says how to make one', async () => {
  expect(await serving('missing')('/login')).toMatchObject({
    statusCode: 404,
    body: expect.stringContaining('npm run build'),
  });
});

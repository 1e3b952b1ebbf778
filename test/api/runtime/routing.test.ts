import { Client, createTenant, shared } from '../../support/index.ts';

const schema = `
  model Note {
    id   Int    @id @default(autoincrement())
    text String
    @@allow("read", true)
  }`;

let shop, blog, runtime;

beforeAll(async () => {
  [shop, blog] = await Promise.all([createTenant({ schema }), createTenant({ schema })]);
  runtime = new Client(shared.runtimeUrl);
  await shop.service.post('/api/note', [{ text: 'of the shop' }, { text: 'long '.repeat(1000) }]);
  await blog.service.post('/api/note', { text: 'of the blog' });
});

describe('naming the tenant', () => {
  test('the path, the subdomain and the header each reach it', async () => {
    for (const [tenant, text] of [
      [shop, 'of the shop'],
      [blog, 'of the blog'],
    ]) {
      const answers = await Promise.all([
        runtime.get(`/t/${tenant.slug}/api/note/1`),
        runtime.get('/api/note/1', undefined, { host: `${tenant.slug}.localhost:4001` }),
        runtime.get('/api/note/1', undefined, { 'x-tenant': tenant.slug }),
      ]);
      expect(answers.map(({ body }) => body.text)).toEqual([text, text, text]);
    }
  });

  test('sources that disagree are a 400', async () => {
    const { status, body } = await shop.anonymous.get('/api/note/1', undefined, { 'x-tenant': blog.slug });
    expect([status, body.code]).toEqual([400, 'tenant_mismatch']);
  });

  test('X-Forwarded-Host counts for nothing from a proxy that is not trusted', async () => {
    const { status, body } = await runtime.get('/api/note', undefined, {
      'x-forwarded-host': `${shop.slug}.localhost`,
    });
    expect([status, body.code]).toEqual([400, 'tenant_required']);
  });

  test.each(['nobody-here', 'a%00b', '%27'])('the tenant %s is a 404', async (slug) => {
    const { status, body } = await runtime.get(`/t/${slug}/api/note`);
    expect([status, body.code]).toEqual([404, 'tenant_not_found']);
  });
});

describe('credentials', () => {
  test.each([
    ['a key of another tenant', () => `Bearer ${blog.key}`],
    ['a made-up token', () => 'Bearer nonsense'],
    ['the operator token', () => `Bearer ${shared.operatorToken}`],
    ['another scheme', () => 'Basic YTpi'],
  ])('%s is a 401, even where anonymous callers may read', async (_, authorization) => {
    const { status, headers } = await shop.anonymous.get('/api/note', undefined, { authorization: authorization() });
    expect([status, headers['www-authenticate']]).toEqual([401, 'Bearer']);
  });
});

describe('compression', () => {
  test.each([
    ['gzip', 'gzip'],
    ['br', 'br'],
    ['gzip;q=0.1, br', 'br'],
    ['gzip;q=0', undefined],
    ['compress', undefined],
  ])('Accept-Encoding: %s', async (accepted, chosen) => {
    const { headers, body } = await shop.anonymous.get('/api/note/2', undefined, { 'accept-encoding': accepted });
    expect([headers['content-encoding'], headers.vary]).toEqual([chosen, 'accept-encoding']);
    expect(body.text).toBe('long '.repeat(1000));
  });

  test('a small body goes as it is', async () => {
    const { headers } = await shop.anonymous.get('/api/note/1', undefined, { 'accept-encoding': 'gzip' });
    expect(headers['content-encoding']).toBeUndefined();
  });
});

test('only the origins in the settings may read responses', async () => {
  const origin = 'https://app.example.com';
  expect((await shop.admin.patch('/settings', { cors: { origins: [origin] } })).status).toBe(200);
  const allowed = async (tenant, method, from) => {
    const headers = { origin: from, 'access-control-request-method': 'GET' };
    return (await tenant.anonymous.request(method, '/api/note', undefined, headers)).headers[
      'access-control-allow-origin'
    ];
  };
  for (const method of ['OPTIONS', 'GET']) {
    expect(await allowed(shop, method, origin)).toBe(origin);
    expect(await allowed(shop, method, 'https://other.example.com')).toBeUndefined();
    expect(await allowed(blog, method, origin)).toBeUndefined();
  }
});

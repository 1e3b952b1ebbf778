import { createTenant, eventually, onTier, operator, succeeded, testConnections } from '../../support/index.ts';
import { outcome } from '../auth/auth.fixture.ts';
import { openStream } from '../events/events.fixture.ts';
import { runtimeRoutes } from '../security/runtime-routes.fixture.ts';

const schema = `
  model Note {
    id Int @id @default(autoincrement())
    @@allow("read", true)
    @@emit(created)
  }`;
const ORIGIN = 'https://app.shop.test';

const [tenant, neighbour, routes] = await Promise.all([
  createTenant({ schema }),
  createTenant({ schema }),
  runtimeRoutes(),
]);
const change = (settings) => succeeded(tenant.admin.patch('/settings', settings));
await change({ cors: { origins: [ORIGIN] } });

afterEach(async () => {
  await change({ network: null, maintenance: null });
  await succeeded(operator.patch(`/tenants/${tenant.slug}`, { tier: 'unlimited' }));
});

/** What every route of the runtime answers. */
async function outcomes(client) {
  const answers = routes.map(({ method, path }) =>
    outcome(client.request(method, path.replaceAll(/:\w+|\*/g, 'note'))),
  );
  return new Set(await Promise.all(answers));
}

test('past the rate a request gets 429, with headers that a page can read, and others are not slowed', async () => {
  const tier = await onTier(tenant, { limits: { requestsPerSecond: 2 } });
  await succeeded(operator.patch(`/tenants/${neighbour.slug}`, { tier }));
  const read = () => tenant.anonymous.get('/api/note', undefined, { origin: ORIGIN });
  expect((await read()).headers).toMatchObject({
    'ratelimit-policy': '"requestsPerSecond";q=2;w=1',
    ratelimit: '"requestsPerSecond";r=1;t=1',
  });

  const refused = await eventually(
    async () => (await Promise.all([read(), read(), read()])).find(({ status }) => status === 429) ?? false,
  );
  expect(refused).toMatchObject({
    body: { code: 'rate_limited', tier, limit: { name: 'requestsPerSecond', max: 2 } },
    headers: {
      'retry-after': '1',
      ratelimit: '"requestsPerSecond";r=0;t=1',
      'access-control-expose-headers': expect.stringContaining('retry-after, ratelimit, ratelimit-policy'),
    },
  });
  expect((await neighbour.anonymous.get('/api/note')).headers.ratelimit).toContain('r=1');
  await eventually(async () => (await read()).status === 200);
});

test('an unlimited tenant gets no such headers', async () => {
  expect((await tenant.anonymous.get('/api/note')).headers).not.toHaveProperty('ratelimit');
});

test('past the limit on concurrency a request is refused without reaching PostgreSQL, and places come free', async () => {
  const tier = await onTier(tenant, { limits: { concurrentRequests: 1 } });
  for (const path of ['/api/missing', '/api/note?limit=x', '/api/note']) await tenant.anonymous.get(path);
  const [blocked] = await testConnections()
    .database(tenant.databaseUrl)
    .transaction(async (transaction) => {
      await transaction.query({ text: `LOCK "${tenant.namespace}"."Note", "${tenant.namespace}"._terrace_sessions` });
      const reads = [1, 2].map(() => tenant.anonymous.get('/api/note'));
      const refusal = { status: 429, tier, limit: { name: 'concurrentRequests', max: 1 } };
      expect((await Promise.race(reads)).body).toMatchObject(refusal);
      expect((await tenant.anonymous.as('no token').get('/api/note')).body).toMatchObject(refusal);
      return [Promise.all(reads.map(outcome))];
    });
  expect((await blocked).toSorted()).toEqual(['200', '429 rate_limited']);
  expect(await outcome(tenant.anonymous.get('/api/note'))).toBe('200');
});

describe('maintenance', () => {
  test('closes every route to everyone, with the message, and leaves the admin API open', async () => {
    await change({ maintenance: { enabled: true, message: 'Back at noon.', retryAfterSeconds: 600 } });
    expect(await outcomes(tenant.anonymous)).toEqual(new Set(['503 maintenance']));
    expect(await tenant.service.get('/api/note', undefined, { origin: ORIGIN })).toMatchObject({
      body: { code: 'maintenance', detail: 'Back at noon.' },
      headers: { 'retry-after': '600', 'access-control-allow-origin': ORIGIN },
    });
    expect(await outcome(tenant.anonymous.request('OPTIONS', '/api/note', undefined, { origin: ORIGIN }))).toBe('204');
    expect(await outcome(tenant.admin.as(tenant.key).get('/users'))).toBe('200');
    await change({ maintenance: { enabled: false } });
    expect(await outcome(tenant.anonymous.get('/api/note'))).toBe('200');
  });

  test('can let real service keys through, and ends the streams of all others before another event', async () => {
    const [visitor, backend] = await Promise.all([openStream(tenant.anonymous), openStream(tenant.service)]);
    await change({ maintenance: { enabled: true, allowServiceKeys: true } });
    expect(await outcomes(tenant.anonymous.as(neighbour.key))).toEqual(new Set(['401 invalid_token']));
    const { id } = await succeeded(tenant.service.post('/api/note', {}));
    await backend.until('Note.created', id);
    expect(await visitor.until('end')).toMatchObject([{ body: { code: 'maintenance' } }]);
  });
});

describe('an allow-list', () => {
  test('closes every route to other addresses, whatever they say that they forward for', async () => {
    await change({ network: { allowedAddresses: ['203.0.113.0/24', '2001:db8::/32'] } });
    expect(await outcomes(tenant.service)).toEqual(new Set(['403 address_not_allowed']));
    expect((await tenant.service.get('/api/note', undefined, { 'x-forwarded-for': '203.0.113.7' })).body).toMatchObject(
      {
        code: 'address_not_allowed',
        detail: expect.stringContaining('127.0.0.1'),
      },
    );
    await change({ network: { allowedAddresses: ['203.0.113.0/24', '127.0.0.0/8'] } });
    expect(await outcome(tenant.service.get('/api/note'))).toBe('200');
  });

  test('binds service keys on the admin API too, and ends open streams', async () => {
    const stream = await openStream(tenant.service);
    await change({ network: { allowedAddresses: ['203.0.113.7'] } });
    expect(await outcome(tenant.admin.as(tenant.key).patch('/settings', { network: null }))).toBe(
      '403 address_not_allowed',
    );
    expect(await stream.until('end')).toMatchObject([{ body: { code: 'address_not_allowed' } }]);
  });

  test('names an entry that it cannot read', async () => {
    const { body } = await tenant.admin.patch('/settings', { network: { allowedAddresses: ['::1', '10.1'] } });
    expect(body).toMatchObject({ status: 422, errors: [{ field: 'network.allowedAddresses.1' }] });
  });
});

import {
  Client,
  createDatabase,
  eventually,
  findProgram,
  onTier,
  reservePort,
  startRedis,
  startTerrace,
} from '../../support/index.ts';
import { succeeded, uniqueName } from '../../support/index.ts';

const redisServer = findProgram('redis-server');
const schema = `
  model Note {
    id Int @id
    @@allow("read", true)
  }`;

(redisServer ? describe : describe.skip)('two runtimes behind a proxy', () => {
  let up, second, tenant, readers: Client[];

  beforeAll(async () => {
    const [{ url }, databaseUrl] = await Promise.all([startRedis(redisServer), createDatabase()]);
    up = await startTerrace('up', { DATABASE_URL: databaseUrl, REDIS_URL: url, TERRACE_TRUSTED_PROXIES: '127.0.0.1' });
    const port = String(await reservePort());
    [second, tenant] = await Promise.all([
      startTerrace('runtime', { ...up.env, TERRACE_RUNTIME_PORT: port }),
      up.terrace.createTenant({ schema }),
    ]);
    readers = [up, second].map(({ runtimeUrl }) => new Client(`${runtimeUrl}/t/${tenant.slug}`));
  });

  test('both serve a change of tier by the time that it is answered, and share one allowance', async () => {
    const { operator } = up.terrace;
    const tier = await onTier(tenant, { limits: { requestsPerSecond: 500 } }, operator);
    const read = () => Promise.all(readers.map((reader) => reader.get('/api/note')));
    const policies = async () =>
      (await read()).map(({ headers }) => /q=\d+/.exec(headers.get('ratelimit-policy')!)![0]);
    expect(await policies()).toEqual(['q=500', 'q=500']);
    await succeeded(operator.patch(`/tiers/${tier}`, { limits: { requestsPerSecond: 1 } }));
    expect(await policies()).toEqual(['q=1', 'q=1']);

    // A runtime by itself never asks for a wait of more than a second.
    await eventually(async () => (await read()).some(({ headers }) => headers['retry-after'] === '2'));
    await succeeded(operator.patch(`/tenants/${tenant.slug}`, { tier: 'unlimited' }));
  });

  test('the allow-list goes by the address that the proxy saw', async () => {
    await succeeded(
      tenant.admin.patch('/settings', { network: { allowedAddresses: ['203.0.113.0/24', '2001:db8::/32'] } }),
    );
    const statusFor = async (chain) =>
      (await readers[1].get('/api/note', undefined, { 'x-forwarded-for': chain })).status;
    const chains = ['203.0.113.7', '2001:db8::7', '198.51.100.1', '203.0.113.7, 198.51.100.1', 'unknown'];
    expect(await Promise.all(chains.map(statusFor))).toEqual([200, 200, 403, 403, 403]);
  });

  test("an account's tenants answer to free as the operator has changed it", async () => {
    await succeeded(up.terrace.operator.patch('/tiers/free', { limits: { tenantsPerAccount: 0 } }));
    const { body } = await (await up.terrace.signUp()).post('/tenants', { slug: uniqueName() });
    expect(body).toMatchObject({ code: 'quota_exceeded', tier: 'free', limit: { name: 'tenantsPerAccount', max: 0 } });
  });

  test('a runtime saves its usage as it stops', async () => {
    const fresh = await up.terrace.createTenant({ schema });
    await succeeded(new Client(second.runtimeUrl).get(`/t/${fresh.slug}/api/note`));
    expect(await second.stop()).toBe(0);
    expect((await fresh.admin.get('/usage/summary?since=2020-01-01')).body.total.requests).toBe(1);
  });
});

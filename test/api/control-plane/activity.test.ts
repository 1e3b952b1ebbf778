import { createTenant, operator, signUp, type TestAccount, type TestTenant } from '../../support/index.ts';

let owner: TestAccount;
let tenant: TestTenant;

beforeAll(async () => {
  owner = await signUp();
  tenant = await createTenant({ owner });
});

test("a tenant's changes are recorded with who made them, without secrets, and its reads are not", async () => {
  const user = { email: 'ann@example.com', password: 'a password of some length' };
  const created = await tenant.admin.as(tenant.key).post<{ id: string }>('/users', user, { 'x-request-id': 'r-1' });
  await tenant.admin.patch('', { tier: 'unlimited' });
  await tenant.admin.get('/keys');
  await tenant.admin.post('/audit/verify');

  expect((await tenant.admin.get('/activity')).body).toMatchObject({
    items: [
      { action: 'PATCH /v1/tenants/{slug}', status: 403 },
      {
        action: 'POST /v1/tenants/{slug}/users',
        actor: { type: 'service' },
        input: { body: { email: user.email, password: '[redacted]' } },
        resultId: created.body.id,
        requestId: 'r-1',
        address: '127.0.0.1',
        status: 201,
      },
      { action: 'POST /v1/tenants/{slug}/keys', actor: { type: 'account' } },
      { action: 'POST /v1/tenants', resultId: tenant.id },
    ],
  });
});

test("a webhook's URL is recorded without its path, which may be a credential", async () => {
  await tenant.admin.post('/webhooks', { url: 'https://chat.example/hooks/s3cret', events: ['Nothing.created'] });
  const [entry] = (await tenant.admin.get('/activity?limit=1')).body.items;
  expect(entry.input.body.url).toBe('https://chat.example/[redacted]');
});

test('an account reads its own activity alone, and the operator all of it, even after a purge', async () => {
  const own = await owner.get<{ items: { action: string; actor: { id: string } }[] }>('/activity');
  expect(own.body.items.at(-1)?.action).toBe('POST /v1/signup');
  const second = own.body.items[1] as { id?: string };
  expect((await owner.get(`/activity?id=${second.id}`)).body.items).toEqual([second]);
  const query = `/activity?actor=${own.body.items[0]?.actor.id}&action=POST /v1/tenants&count=true`;
  expect((await (await signUp()).get(query)).body).toMatchObject({ total: 0 });
  await tenant.admin.delete('?purge=true&wait=true');
  expect((await operator.get(query)).body).toMatchObject({ total: 1, items: [{ tenantId: tenant.id }] });
});

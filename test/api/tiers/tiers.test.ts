import { createTenant, eventually, onTier, operator, signUp, succeeded, uniqueName } from '../../support/index.ts';
import { APP, newEmail, nextMail, outcome, PASSWORD } from '../auth/auth.fixture.ts';
import { openStream, startReceiver } from '../events/events.fixture.ts';

const schema = `
  model Note {
    id Int @id @default(autoincrement())
    @@allow("read", true)
    @@emit(created)
  }`;

const owner = await signUp();
const tenant = await createTenant({ schema, owner });

const over = (tier, name, max) => ({
  tier,
  limit: { name, max },
  detail: expect.stringContaining(`${name} of the tier ${tier}`),
});
const without = (tier, feature) => ({ status: 403, code: 'feature_not_in_tier', tier, feature });
const tally = async (requests) => (await Promise.all(requests.map(outcome))).toSorted();

describe('the operator', () => {
  test('finds free, with every feature, and unlimited', async () => {
    const [free, unlimited] = await Promise.all(
      ['free', 'unlimited'].map((name) => succeeded(operator.get(`/tiers/${name}`))),
    );
    expect(free).toMatchObject({ builtIn: true, limits: { requestsPerSecond: 100 } });
    expect(Object.values(free.features)).not.toContain(false);
    expect(new Set(Object.values(unlimited.limits))).toEqual(new Set([null]));
    expect(await outcome(operator.patch('/tiers/unlimited', { limits: { users: 1 } }))).toBe('409 invalid_state');
    expect(await outcome(operator.delete('/tiers/free'))).toBe('409 invalid_state');
  });

  test('defines a tier, changes a part of it, and deletes it once no tenant has it', async () => {
    const name = uniqueName();
    const created = await operator.post('/tiers', { name, features: { mcp: false }, limits: { users: null } });
    expect(created.body).toMatchObject({
      features: { mcp: false, files: true },
      limits: { users: null, requestsPerSecond: 100 },
    });
    expect(await outcome(operator.post('/tiers', { name }))).toBe('409 already_exists');

    await succeeded(operator.patch(`/tenants/${tenant.slug}`, { tier: name }));
    const changed = await operator.patch(`/tiers/${name}`, { limits: { requestsPerSecond: 250 } });
    expect(changed.body).toMatchObject({
      tenants: 1,
      features: { mcp: false },
      limits: { users: null, requestsPerSecond: 250 },
    });
    expect((await tenant.service.get('/api/note')).headers['ratelimit-policy']).toContain('q=250');
    expect((await operator.get(`/tenants?tier=${name}`)).body.items).toMatchObject([{ slug: tenant.slug }]);
    expect((await operator.get('/tiers?limit=1000')).body.items).toContainEqual(changed.body);

    expect(await outcome(operator.delete(`/tiers/${name}`))).toBe('409 still_referenced');
    await succeeded(operator.patch(`/tenants/${tenant.slug}`, { tier: 'unlimited' }));
    expect(await outcome(operator.delete(`/tiers/${name}`))).toBe('204');
    expect((await operator.patch(`/tenants/${tenant.slug}`, { tier: name })).body.errors).toMatchObject([
      { field: 'tier' },
    ]);

    await succeeded(operator.post('/tiers', { name, limits: { requestsPerSecond: 9 } }));
    await succeeded(operator.patch(`/tenants/${tenant.slug}`, { tier: name }));
    expect((await tenant.service.get('/api/note')).headers['ratelimit-policy']).toContain('q=9');
  });

  test.each([
    [{ name: 'Gold' }, 'name'],
    [{ from: 'no-such-tier' }, 'from'],
    [{ features: { teleport: true } }, 'features.teleport'],
    [{ limits: { users: -1 } }, 'limits.users'],
    [{ limits: { storageBytes: 1e300 } }, 'limits.storageBytes'],
    [{ limits: { requestsPerSecond: 0 } }, 'limits.requestsPerSecond'],
  ])('is told what is wrong with %j', async (fields, field) => {
    const { status, body } = await operator.post('/tiers', { name: uniqueName(), ...fields });
    expect([status, body.errors[0].field]).toEqual([422, field]);
  });

  test('changes a tier while its tenants are being changed', async () => {
    const name = await onTier(tenant, {});
    const changes = [1, 2, 3, 4, 5].flatMap((users) => [
      operator.patch(`/tiers/${name}`, { limits: { users } }),
      operator.patch(`/tenants/${tenant.slug}`, { tier: name, name: `Take ${users}` }),
    ]);
    expect(new Set(await tally(changes))).toEqual(new Set(['200']));
  });
});

test('a tier decides on the modes, and on how many tenants an account may create, also at once', async () => {
  const tier = uniqueName();
  await succeeded(
    operator.post('/tiers', { name: tier, features: { databaseMode: false }, limits: { tenantsPerAccount: 2 } }),
  );
  // Only the operator picks a tier, and free is shared with all other tests.
  const account = await signUp();
  const { id } = await succeeded(account.get('/account'));
  await succeeded(operator.patch(`/accounts/${id}`, { operator: true }));

  expect((await account.post('/tenants', { slug: uniqueName(), tier, mode: 'database' })).body).toMatchObject(
    without(tier, 'databaseMode'),
  );
  const answers = await Promise.all(
    [1, 2, 3, 4].map(() => account.post('/tenants?wait=true', { slug: uniqueName(), tier })),
  );
  expect(await tally(answers)).toEqual(['201', '201', '403 quota_exceeded', '403 quota_exceeded']);
  expect(answers.find(({ status }) => status === 403)!.body).toMatchObject(over(tier, 'tenantsPerAccount', 2));

  const { slug } = answers.find(({ status }) => status === 201)!.body;
  await succeeded(account.delete(`/tenants/${slug}`));
  expect(await outcome(account.post('/tenants', { slug: uniqueName(), tier }))).toBe('403 quota_exceeded');
  await succeeded(account.delete(`/tenants/${slug}?purge=true&wait=true`));
  expect(await outcome(account.post('/tenants?wait=true', { slug, tier }))).toBe('201');
});

test('users stop at the quota, by whichever way they come, and those who are in still sign in', async () => {
  const tier = await onTier(tenant, { limits: { users: 3 } });
  await succeeded(tenant.admin.patch('/settings', { auth: { magicLink: true, redirectUrls: [APP] } }));
  const user = await tenant.user();
  const register = (email = newEmail()) => tenant.anonymous.post('/auth/register', { email, password: PASSWORD });
  const create = () => tenant.admin.post('/users', { email: newEmail() });

  const refused = '403 quota_exceeded';
  expect(await tally([create(), create(), create(), create(), create(), register()])).toEqual([
    '201',
    '201',
    ...Array(4).fill(refused),
  ]);
  expect((await register()).body).toMatchObject(over(tier, 'users', 3));
  expect(await outcome(register(user.email))).toBe(refused);

  const email = newEmail();
  await succeeded(tenant.anonymous.post('/auth/magic-link', { email }));
  const { token } = await nextMail(email, 'Your sign-in link');
  expect(await outcome(tenant.anonymous.post('/auth/magic-link/verify', { token }))).toBe(refused);
  expect(await outcome(tenant.anonymous.post('/auth/login', { email: user.email, password: PASSWORD }))).toBe('200');

  await succeeded(tenant.admin.delete(`/users/${user.id}`));
  expect(await outcome(register())).toBe('201');
});

test('streams are counted, and end with the feature', async () => {
  const tier = await onTier(tenant, { limits: { streams: 1, concurrentRequests: 1 } });
  const stream = await openStream(tenant.anonymous);
  expect((await tenant.service.get('/events')).body).toMatchObject({ status: 429, ...over(tier, 'streams', 1) });

  await succeeded(operator.patch(`/tiers/${tier}`, { features: { liveUpdates: false } }));
  await succeeded(tenant.service.post('/api/note', {}));
  expect(await stream.until('end')).toMatchObject([{ body: { code: 'feature_not_in_tier' } }]);
  expect((await tenant.service.get('/events')).body).toMatchObject(without(tier, 'liveUpdates'));
  expect((await tenant.service.post('/events/tickets')).body).toMatchObject(without(tier, 'liveUpdates'));
});

test('webhooks are counted, and wait while the tier has none', async () => {
  const tier = await onTier(tenant, { limits: { webhooks: 1 } });
  const receiver = await startReceiver();
  const create = () => tenant.admin.post('/webhooks', { url: receiver.url, events: ['Note.created'] });
  expect(await tally([create(), create(), create()])).toEqual(['201', '403 quota_exceeded', '403 quota_exceeded']);
  const [{ id }] = (await tenant.admin.get('/webhooks')).body.items;

  await succeeded(operator.patch(`/tiers/${tier}`, { features: { webhooks: false } }));
  expect((await create()).body).toMatchObject(without(tier, 'webhooks'));
  const stream = await openStream(tenant.anonymous);
  for (let count = 0; count < 2; count++) {
    await stream.until('Note.created', (await succeeded(tenant.service.post('/api/note', {}))).id);
  }
  const { items } = await succeeded(tenant.admin.get(`/webhooks/${id}/deliveries`));
  expect([items.slice(0, 2).map(({ status }) => status), receiver.received]).toEqual([['pending', 'pending'], []]);

  await succeeded(operator.patch(`/tiers/${tier}`, { features: { webhooks: true } }));
  await succeeded(tenant.service.post('/api/note', {}));
  await eventually(() => receiver.received.length >= 3);
});

import {
  Client,
  createTenant,
  onTier,
  operator,
  publishTxt,
  shared,
  succeeded,
  uniqueName,
} from '../../support/index.ts';
import { outcome } from '../auth/auth.fixture.ts';

const schema = `
  model Note {
    id   Int    @id @default(autoincrement())
    text String
    @@allow("read", true)
  }`;

async function tenantSaying(text: string, slug?: string) {
  const tenant = await createTenant({ schema, slug });
  await succeeded(tenant.service.post('/api/note', { text }));
  return tenant;
}

const [shop, blog] = await Promise.all([tenantSaying('shop'), tenantSaying('blog')]);
const runtime = new Client(shared.runtimeUrl);

const newDomain = () => `${uniqueName()}.test`;
const claim = (tenant, domain) => succeeded(tenant.admin.post('/domains', { domain }));
const verify = (tenant, domain) => outcome(tenant.admin.post(`/domains/${domain}/verify`));
const isServed = async (domain) =>
  (await operator.as(undefined).get(`/domains/served?domain=${domain}`)).status === 200;
const publish = (...claims) =>
  publishTxt(
    shared.dataDir,
    claims[0].record.name,
    claims.map(({ record }) => [record.value]),
  );

/** Who answers at a host, or the code of the refusal. */
async function at(host: string, prefix = '', headers = {}) {
  const { body } = await runtime.get(`${prefix}/api/note/1`, undefined, { host, ...headers });
  return body.text ?? body.code;
}

async function verified(tenant, domain = newDomain()) {
  const claimed = await claim(tenant, domain);
  publish(claimed);
  expect(await verify(tenant, domain)).toBe('200');
  return claimed;
}

test('a domain is served from when its record is found until it is removed', async () => {
  const domain = newDomain();
  const { status, record } = await claim(shop, domain);
  expect([status, record.name]).toEqual(['pending', `_terrace-challenge.${domain}`]);
  expect(await outcome(shop.admin.post('/domains', { domain: domain.toUpperCase() }))).toBe('409 already_exists');
  for (const answer of [undefined, [], [['terrace-verification=0']], [[`not ${record.value}`]]]) {
    if (answer) publishTxt(shared.dataDir, record.name, answer);
    expect(await verify(shop, domain)).toBe('409 verification_failed');
  }
  publishTxt(shared.dataDir, record.name, 'failure');
  expect(await verify(shop, domain)).toBe('503 unavailable');
  expect([await at(domain), await isServed(domain)]).toEqual(['tenant_required', false]);

  publishTxt(shared.dataDir, record.name, [['unrelated'], [record.value.slice(0, 30), record.value.slice(30)]]);
  expect(await verify(shop, domain)).toBe('200');
  for (const host of [domain, `${domain.toUpperCase()}:8443`, `${domain}.`]) expect(await at(host)).toBe('shop');
  expect([await at(`sub.${domain}`), await isServed(domain)]).toEqual(['tenant_required', true]);
  expect((await shop.admin.get('/domains')).body.items).toMatchObject([{ domain, status: 'verified' }]);

  await succeeded(shop.admin.delete(`/domains/${domain}`));
  expect([await at(domain), await isServed(domain)]).toEqual(['tenant_required', false]);
  await claim(shop, domain);
  expect(await verify(shop, domain)).toBe('409 verification_failed');
});

test("no other tenant is served at a tenant's domain, and any is at a host that nobody has", async () => {
  const { domain } = await verified(shop);
  expect(await at(domain, `/t/${shop.slug}`)).toBe('shop');
  expect(await at(domain, `/t/${blog.slug}`)).toBe('tenant_mismatch');
  expect(await at(domain, '', { 'x-tenant': blog.slug })).toBe('tenant_mismatch');
  for (const host of [newDomain(), 'not a host.', '[::1]:4001']) expect(await at(host, `/t/${blog.slug}`)).toBe('blog');
});

test('a claim reserves nothing, and a domain changes hands only when its DNS says so', async () => {
  const domain = newDomain();
  const rival = await claim(blog, domain);
  const holder = await verified(shop, domain);
  expect(await verify(blog, domain)).toBe('409 verification_failed');
  publishTxt(shared.dataDir, holder.record.name, []);
  expect(await verify(blog, domain)).toBe('409 verification_failed');
  publish(holder, rival);
  expect([await verify(blog, domain), await at(domain)]).toEqual(['409 conflict', 'shop']);

  publish(rival);
  expect([await verify(blog, domain), await at(domain)]).toEqual(['200', 'blog']);
  expect(await verify(shop, domain)).toBe('409 verification_failed');
  const { body } = await operator.get(`/domains?search=${domain}&status=pending&count=true`);
  expect(body).toMatchObject({ items: [{ domain, tenant: shop.slug }], total: 1 });
  const first = (await operator.get(`/domains?search=${domain}&limit=1`)).body;
  const second = (await operator.get(`/domains?search=${domain}&cursor=${first.nextCursor}`)).body;
  expect([...first.items, ...second.items].map(({ tenant }) => tenant)).toEqual([shop.slug, blog.slug].toSorted());
});

test('of two that verify at once, one gets the domain', async () => {
  const domain = newDomain();
  publish(await claim(shop, domain), await claim(blog, domain));
  const answers = await Promise.all([shop, blog].map((tenant) => verify(tenant, domain)));
  expect(answers.toSorted()).toEqual(['200', '409 conflict']);
  expect(await at(domain)).toBe(answers[0] === '200' ? 'shop' : 'blog');
});

test('an international name is the same domain in either spelling', async () => {
  const parent = newDomain();
  const claimed = await verified(shop, `Bücher.${parent}`);
  expect(claimed).toMatchObject({ domain: `xn--bcher-kva.${parent}`, unicode: `bücher.${parent}` });
  expect(await at(claimed.domain)).toBe('shop');
  expect(await outcome(shop.admin.post('/domains', { domain: claimed.domain }))).toBe('409 already_exists');
});

test.each(['blog.localhost', 'ＢＬＯＧ.localhost.', '192.0.2.1', '*.shop.test', 'https://shop.test', 7])(
  '%s cannot be claimed',
  async (domain) => {
    expect((await shop.admin.post('/domains', { domain })).body).toMatchObject({
      status: 422,
      errors: [{ field: 'domain' }],
    });
  },
);

test("a TLS proxy is told of tenants' subdomains too", async () => {
  const hosts = [`${shop.slug}.localhost`, `${uniqueName()}.localhost`, `a.${shop.slug}.localhost`, '127.0.0.1'];
  expect(await Promise.all(hosts.map(isServed))).toEqual([true, false, false, false]);
});

test('a domain goes with its tenant, and not to the next one with that slug', async () => {
  const gone = await tenantSaying('gone');
  const { domain } = await verified(gone);
  expect(await at(domain)).toBe('gone');
  await succeeded(gone.admin.delete(''));
  expect([await at(domain), await isServed(domain)]).toEqual(['tenant_required', false]);
  await succeeded(gone.admin.post('/restore'));
  expect(await at(domain)).toBe('gone');

  await succeeded(gone.admin.delete('?purge=true&wait=true'));
  await tenantSaying('heir', gone.slug);
  expect(await at(domain)).toBe('tenant_required');
  await verified(blog, domain);
  expect(await at(domain)).toBe('blog');
});

test('the tier counts domains, and without the feature they are not served', async () => {
  const { domain } = await verified(blog);
  const max = (await blog.admin.get('/domains?count=true')).body.total + 1;
  const tier = await onTier(blog, { limits: { domains: max } });
  const add = () => outcome(blog.admin.post('/domains', { domain: newDomain() }));
  expect((await Promise.all([add(), add()])).toSorted()).toEqual(['201', '403 quota_exceeded']);
  expect(await at(domain)).toBe('blog');

  await succeeded(operator.patch(`/tiers/${tier}`, { features: { customDomains: false } }));
  expect([await add(), await at(domain), await isServed(domain)]).toEqual([
    '403 feature_not_in_tier',
    'tenant_required',
    false,
  ]);
  await succeeded(operator.patch(`/tiers/${tier}`, { features: { customDomains: true } }));
  expect(await at(domain)).toBe('blog');
});

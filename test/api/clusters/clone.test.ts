import {
  Client,
  createTenant,
  onTier,
  operator,
  shared,
  signUp,
  succeeded,
  superuserUrl,
} from '../../support/index.ts';
import { uniqueName, type TestTenant } from '../../support/index.ts';
import { asOperator, terraceWith } from '../cli/cli.fixture.ts';
import { startReceiver } from '../events/events.fixture.ts';
import { allOf, homeOf } from './clusters.fixture.ts';

const schema = (dropped = '') => String.raw`
enum Sex {
  female @map("f")
  male   @map("m")
}

type Address {
  street  String @non_blank
  country String @regex("^[A-Z]{2}$")
  floor   Int?
}

model Person {
  email    String    @id @email @lower @pii
  name     String    @length(min: 2, max: 40) @pii
  handle   String    @unique @slug(from: name)
  phone    String?   @unique @regex("^\+[1-9]\d{7,14}$") @pii
  badge    String    @unique @db.VarChar(6) @regex("^(ID|NO)-\d{2}$") @pii
  age      Int       @range(min: 18, max: 120) @pii
  height   Int       @pii
  number   BigInt    @unique @pii
  salary   Decimal   @db.Decimal(8, 2) @multiple_of(0.05) @pii
  weight   Float     @pii
  born     DateTime  @db.Date @pii
  seenAt   DateTime  @pii
  wakes    DateTime  @db.Time @pii
  sex      Sex       @pii
  smokes   Boolean   @pii
  site     String    @uri @pii
  device   String    @db.Uuid @pii
  ip       String    @db.Inet @pii
  home     Address   @pii
  notes    Json      @pii
  aliases  String[]  @length(min: 1) @pii
  photo    Bytes     @pii
  plan     String
  ${dropped}
  orders   Order[]
  clubs    Club[]

  @@check(height > 50 && height < 250, "Too tall or too short.")
  @@emit(created)
}

model Order {
  id    Int    @id @default(autoincrement())
  buyer Person @relation(fields: [by], references: [email])
  by    String
}

model Club {
  id      Int      @id
  members Person[]
}`;

const person = (n: number) => ({
  email: `secret${n}@example.com`,
  name: `Secret ${n}`,
  phone: n % 2 ? `+4912345678${n}` : null,
  badge: `NO-${n + 10}`,
  age: 20 + n,
  height: 150 + n,
  number: String(987_654_321_000 + n),
  salary: '987654.35',
  weight: 70.125,
  born: '2001-02-03',
  seenAt: '2020-02-02T02:02:02Z',
  wakes: '06:30:00',
  sex: 'female',
  smokes: true,
  site: `https://secret.example.com/${n}`,
  device: '5ec2e75e-c2e7-45ec-8e75-ec2e75ec2e75',
  ip: '192.0.2.77',
  home: { street: 'Secret Street', country: 'NZ' },
  notes: { secret: n },
  aliases: ['secret'],
  photo: Buffer.from('secret').toString('base64'),
  plan: `plan ${n}`,
});

const PEOPLE = 40;
const owner = await signUp();
const source = await createTenant({ owner, schema: schema('maiden String? @pii') });
await onTier(source, { limits: { tenantsPerAccount: null, requestsPerSecond: null } });
const receiver = await startReceiver();
await succeeded(source.admin.post('/webhooks', { url: receiver.url, events: ['Person.created'] }));
const people = Array.from({ length: PEOPLE }, (_, n) => person(n));
await succeeded(
  source.service.post(
    '/api/person',
    people.map((each) => ({ ...each, maiden: 'Secret' })),
  ),
);
await succeeded(
  source.service.post(
    '/api/order',
    people.map(({ email }) => ({ by: email })),
  ),
);
await succeeded(source.service.post('/api/club', { id: 1 }));
await succeeded(source.service.put(`/api/club/1/members/${encodeURIComponent(people[3].email)}`));
await succeeded(source.deploy(schema(), { allow: ['breaking', 'destructive'] }));
const providers = { github: { kind: 'github', clientId: 'id', clientSecret: 'a client secret' } };
await succeeded(source.admin.patch('/settings', { auth: { providers } }));
const user = await source.user({ email: 'secret-user@example.com', roles: ['staff'] });
await succeeded(source.admin.post('/roles', { name: 'carer', permissions: [] }));
for (const [model, scope] of Object.entries({ Person: people[0].email, Club: '1' }))
  await succeeded(source.admin.post('/grants', { userId: user.id, role: 'carer', model, scope }));
await receiver.next(PEOPLE);

async function open({ id, slug }: { id: string; slug: string }) {
  const admin = new Client(`${operator.url}/tenants/${slug}`, owner.token);
  const { key } = await succeeded(admin.as(operator.token).post('/keys', { name: 'tests' }));
  return { id, admin, service: new Client(`${shared.runtimeUrl}/t/${slug}`, key) };
}

async function clone(options: object, from: TestTenant = source) {
  const { status, body } = await from.admin.post('/clone?wait=true', { slug: uniqueName(), ...options });
  expect({ status, body }).toMatchObject({ status: 201, body: { status: 'active', version: 2 } });
  return { ...(await open(body)), view: body };
}

test("a clone has the source's data and history, a life of its own, and no use for the source's credentials", async () => {
  const { service, admin } = await clone({ mode: 'database' });
  expect(await allOf(service, 'person')).toEqual(await allOf(source.service, 'person'));
  expect((await admin.post('/audit/verify')).body).toMatchObject({ ok: true });
  expect((await admin.get('/artifacts')).body.items).toMatchObject([{ field: 'maiden' }]);

  for (const token of [source.key, user.token]) expect((await service.as(token).get('/api/club')).status).toBe(401);
  const anonymous = service.as(undefined);
  expect((await anonymous.post('/auth/refresh', { refreshToken: user.refreshToken })).status).toBe(401);
  const { accessToken } = await succeeded(
    anonymous.post('/auth/login', { email: user.email, password: user.password }),
  );
  expect((await source.service.as(accessToken).get('/auth/me')).status).toBe(401);

  expect((await admin.get('/webhooks')).body.items).toMatchObject([{ url: receiver.url, status: 'paused' }]);
  await succeeded(service.post('/api/person', person(50)));
  expect((await service.post('/api/order', { by: person(50).email })).body.id).toBe(PEOPLE + 1);
  expect((await source.service.get('/api/order?count=true')).body.total).toBe(PEOPLE);
  await succeeded(source.service.post('/api/person', person(51)));
  expect((await receiver.next(1)).map(({ event }) => event.data.plan)).toEqual(['plan 51']);
  await succeeded(source.service.delete(`/api/person/${encodeURIComponent(person(51).email)}`));
});

test('a clone without data has the schema, and no rows, users or audit log', async () => {
  const home = await homeOf(source, superuserUrl());
  await home.database.query({
    text: `UPDATE "${home.namespace}"._terrace_deployments SET error = 'Key (email)=(${people[0].email}) is duplicated.'`,
  });
  const made = await terraceWith(asOperator).json(`tenant clone ${source.slug} ${uniqueName()} --no-data`);
  const { service, admin } = await open(made);
  const empty = [
    service.get('/api/person'),
    ...['/users', '/audit', '/artifacts'].map((path) => admin.as(operator.token).get(path)),
  ];
  expect((await Promise.all(empty)).map(({ body }) => body.items)).toEqual([[], [], [], []]);
  const { database, namespace } = await homeOf(made, superuserUrl());
  expect(await database.query({ text: `SELECT DISTINCT error FROM "${namespace}"._terrace_deployments` })).toEqual([
    { error: '[masked]' },
  ]);
  await succeeded(service.post('/api/person', person(1)));
  expect((await admin.as(operator.token).post('/audit/verify')).body).toMatchObject({ ok: true, checked: 1 });
});

test('a masked clone keeps types, uniques, validators and relations, and nothing of the masked values', async () => {
  const masked = await clone({ mask: true });
  const { service, admin, view } = masked;
  expect(view.masked).toEqual(expect.arrayContaining(['Order.by', 'Person.email', 'Person.handle']));
  expect(view.masked).not.toContain('Person.plan');

  const { database, namespace } = await homeOf(masked, superuserUrl());
  const tables = await database.query({ text: `SELECT tablename FROM pg_tables WHERE schemaname = '${namespace}'` });
  const everything = [
    ...tables.map(({ tablename }) => `SELECT t::text FROM "${namespace}"."${tablename}" t`),
    `SELECT t::text FROM terrace_events.outbox t WHERE tenant_id = '${masked.id}'`,
  ];
  const dump = JSON.stringify(await database.query({ text: everything.join(' UNION ALL ') }));
  expect(dump).toContain('plan 7');
  expect(dump).not.toMatch(
    /secret|736563726574|4912345678|NO-\d|987654321|987654\.35|70\.125|2001-02-03|2020-02-02|5ec2e75e|192\.0\.2|argon2/i,
  );

  const rows = await allOf(service, 'person');
  expect(rows.filter(({ phone }) => phone === null)).toHaveLength(PEOPLE / 2);
  for (const row of rows) {
    const { status, text } = await service.put(`/api/person/${encodeURIComponent(row.email)}`, row);
    expect({ status, text }).toMatchObject({ status: 200 });
  }
  const orders = (await service.get('/api/order?include=buyer&limit=100')).body.items;
  expect(orders.map(({ buyer }) => buyer.plan)).toEqual(people.map(({ plan }) => plan));
  expect((await service.get('/api/club/1/members')).body.items).toMatchObject([{ plan: 'plan 3' }]);
  expect((await admin.get('/users')).body.items).toMatchObject([
    { id: user.id, email: expect.stringMatching(/@example\.invalid$/), roles: ['staff'] },
  ]);
  expect((await admin.post('/audit/verify')).body).toMatchObject({ ok: true });
  expect((await admin.get('/grants?model=Club')).body.items).toMatchObject([{ scope: '1' }]);
  expect((await admin.get('/drift')).body).toMatchObject({ differences: [] });
});

test('a clone that cannot be masked says why, and leaves no tenant', async () => {
  const tenant = await createTenant({
    schema: `model Pair {\n id Int @id\n left String @pii\n right String\n @@check(left == right, "Not a pair.")\n}`,
  });
  await succeeded(tenant.service.post('/api/pair', { id: 1, left: 'a', right: 'a' }));
  const slug = uniqueName();
  const { body } = await tenant.admin.post('/clone?wait=true', { slug, mask: true });
  expect(body).toMatchObject({ status: 409, detail: expect.stringMatching(/No made-up values .* Pair\.left/) });
  expect(['deleting', 404]).toContain((await operator.get(`/tenants/${slug}`)).body.status);
});

test('who may clone, and to where', async () => {
  const code = async (body: object, client = source.admin) =>
    (await client.post('/clone', { slug: uniqueName(), ...body })).body.code;
  expect(await code({ slug: source.slug })).toBe('already_exists');
  expect(await code({ cluster: 'default' })).toBe('forbidden');
  expect(await code({}, source.admin.as(source.key))).toBe('forbidden');
  await succeeded(operator.post(`/tenants/${source.slug}/suspend`));
  expect(await code({})).toBe('forbidden');
  await succeeded(operator.post(`/tenants/${source.slug}/resume`));
  await onTier(source, { features: { clone: false } });
  expect(await code({})).toBe('feature_not_in_tier');
});

import { createTenant, eventually, operator, shared, signUp, succeeded, type Client } from '../../support/index.ts';
import { newEmail, outcome, PASSWORD } from '../auth/auth.fixture.ts';
import { addMember } from '../security/member.fixture.ts';
import { Browser } from './browser.fixture.ts';

const SCHEMA = `
model Note {
  id      Int     @id @default(autoincrement())
  public  Boolean @default(false)
  margin  Int?    @server_only
  scan    File?
  ownerId String?
  @@allow("read", public || hasRole("auditor"))
  @@allow("all", ownerId == auth().id)
}
procedure count: Int { @@allow(true) }
procedure remember { @@allow(true) }
procedure notify(url: String) { @@allow(true) }
mutation procedure add: Note`;
const FUNCTIONS = `
export const count = async ({ db }) => (await db.note.list()).items.length;
export const remember = ({ cache }) => cache.set('key', 1);
export const notify = ({ fetch }, { url }) => fetch(url, { method: 'POST' });
export const add = ({ db }) => db.note.create({});`;

const [owner, viewer] = await Promise.all([signUp(), signUp()]);
const tenant = await createTenant();
await succeeded(tenant.deploy(SCHEMA, { functions: FUNCTIONS }));
const [ownerId] = await Promise.all([addMember(tenant, owner, 'owner'), addMember(tenant, viewer, 'viewer')]);

const ask = (member: Client, body = {}, { slug } = tenant) => member.post(`/tenants/${slug}/data-tokens`, body);
const runtimeAs = async (member: Client, body = {}, at = tenant) =>
  at.anonymous.as((await succeeded(ask(member, body, at))).token);

test("a member's writes are the service's, and are audited as the member's", async () => {
  expect((await ask(owner)).body).toEqual({
    token: expect.stringMatching(/^tdt_/),
    url: tenant.url,
    readOnly: false,
    expiresAt: expect.any(String),
    expiresIn: 900,
  });
  const [member, asOperator] = await Promise.all([runtimeAs(owner), runtimeAs(operator)]);
  const person = { type: 'account', id: ownerId };
  const { id } = (await succeeded(member.post('/rpc/add'))).result;
  await succeeded(asOperator.patch(`/api/note/${id}`, { margin: 1 }));
  await succeeded(
    member.post('/batch', { operations: [{ method: 'PATCH', path: `/api/note/${id}`, body: { margin: 2 } }] }),
  );
  const history = (await succeeded(member.get(`/history/note/${id}`))).items;
  expect(history.map(({ actor }) => actor)).toEqual([person, { type: 'operator', id: null }, person]);

  await succeeded(member.post('/import/note', '{"id": 900}', { 'content-type': 'application/x-ndjson' }));
  const file = await succeeded(member.post('/files', 'scanned'));
  await succeeded(member.delete(`/files/${file.id}`));
  const { items } = await succeeded(tenant.admin.get(`/audit?actor=${ownerId}&actorType=account&limit=2`));
  expect(items.map(({ recordId }) => recordId)).toEqual([file.id, '900']);
});

test("a token that views as somebody has that caller's policies, and never writes", async () => {
  await succeeded(tenant.service.delete('/api/note?id__gt=0'));
  const [user, auditor] = await Promise.all([tenant.user(), tenant.user({ roles: ['auditor'] })]);
  await succeeded(tenant.service.post('/api/note', [{ public: true }, { ownerId: user.id, margin: 5 }, {}]));

  for (const [asUser, real] of [
    [user.id, user],
    [auditor.id, auditor],
    [null, tenant.anonymous],
  ] as const) {
    const viewing = await runtimeAs(owner, { asUser });
    const seen = await succeeded(real.get('/api/note'));
    expect((await viewing.get('/api/note')).body).toEqual(seen);
    expect((await viewing.post('/rpc/count')).body).toEqual({ result: seen.items.length });
    expect(await outcome(viewing.post('/api/note', { ownerId: asUser }))).toBe('403 forbidden');
  }
  expect((await (await runtimeAs(viewer)).get('/api/note')).body.items).toHaveLength(3);
  expect((await ask(owner, { asUser: 'nobody' })).body.errors).toMatchObject([{ field: 'asUser' }]);
});

test('a viewer, a reading personal token and whoever asks for it get a token that sets off no change', async () => {
  const { token } = await succeeded(owner.post('/account/tokens', { name: 'reader', scopes: ['read'] }));
  for (const asked of [ask(viewer), ask(owner.as(token)), ask(owner, { readOnly: true })]) {
    const issued = await succeeded(asked);
    const reader = tenant.anonymous.as(issued.token);
    expect([issued.readOnly, await outcome(reader.post('/rpc/count'))]).toEqual([true, '200']);
    for (const [name, body] of [['remember'], ['notify', { url: `${shared.runtimeUrl}/healthz` }]]) {
      expect((await reader.post(`/rpc/${name}`, body)).body.detail).toMatch(/cannot .* for a read-only data token/);
    }
    expect(await outcome(reader.post('/rpc/add'))).toBe('403 forbidden');
  }
  expect(await outcome((await runtimeAs(owner)).post('/rpc/remember'))).toBe('200');
});

test('a data token opens nothing on the control plane, and a service key gets none', async () => {
  const { token } = await succeeded(ask(owner));
  expect(await outcome(tenant.admin.as(token).get('/keys'))).toBe('401 invalid_token');
  expect(await outcome(ask(operator.as(tenant.key)))).toBe('403 forbidden');
});

test('a token ends with whatever its member had when they asked for it', async () => {
  const admin = async () => {
    const [browser, email] = [new Browser(), newEmail()];
    await succeeded(browser.post('/session/signup', { email, password: PASSWORD }));
    return Object.assign(browser, { id: await addMember(tenant, { email } as never, 'admin') });
  };
  const [leaving, removed, demoted, disabled, user] = await Promise.all([
    admin(),
    admin(),
    admin(),
    admin(),
    tenant.user(),
  ]);
  const personal = await succeeded(owner.post('/account/tokens', { name: 'script' }));
  const operating = new Browser();
  await succeeded(operating.post('/session/operator', { token: shared.operatorToken }));

  const ending = await Promise.all([
    ...[leaving, removed, demoted, disabled, owner.as(personal.token), operating].map((member) => runtimeAs(member)),
    runtimeAs(owner, { asUser: user.id }),
  ]);
  const lasting = await Promise.all([runtimeAs(owner), runtimeAs(demoted, { readOnly: true })]);
  const outcomes = (clients: Client[]) => Promise.all(clients.map((client) => outcome(client.get('/api/note'))));
  expect(await outcomes([...lasting, ...ending])).toEqual(Array(9).fill('200'));

  const changes = [
    leaving.delete('/session'),
    tenant.admin.delete(`/members/${removed.id}`),
    tenant.admin.patch(`/members/${demoted.id}`, { role: 'viewer' }),
    operator.patch(`/accounts/${disabled.id}`, { disabled: true }),
    owner.delete(`/account/tokens/${personal.id}`),
    operating.delete('/session'),
    tenant.admin.patch(`/users/${user.id}`, { disabled: true }),
  ];
  await Promise.all(changes.map(succeeded));
  await eventually(async () => expect(await outcomes(ending)).toEqual(Array(7).fill('401 invalid_token')));
  expect(await outcomes(lasting)).toEqual(['200', '200']);
});

test('maintenance, an allow-list and suspension stop it as they stop a service key, and the console can read why', async () => {
  const guarded = await createTenant({ schema: 'model Note {\n  id Int @id\n}' });
  const member = await runtimeAs(operator, {}, guarded);
  const answer = async (client = member) => {
    const response = await client.get('/api/note', undefined, { origin: shared.controlUrl });
    expect(response.headers['access-control-allow-origin']).toBe(shared.controlUrl);
    return outcome(response);
  };
  const set = (settings: object) => succeeded(guarded.admin.patch('/settings', settings));

  await set({ maintenance: { enabled: true } });
  expect(await answer()).toBe('503 maintenance');
  await set({ maintenance: { allowServiceKeys: true } });
  expect([await answer(), await answer(member.as('tdt_forged'))]).toEqual(['200', '401 invalid_token']);
  expect(await outcome(member.post('/auth/register', { email: newEmail(), password: PASSWORD }))).toBe('403 forbidden');
  await set({ maintenance: null, network: { allowedAddresses: ['192.0.2.0/24'] } });
  expect(await answer()).toBe('403 address_not_allowed');
  await succeeded(guarded.admin.post('/suspend'));
  expect([await answer(), await outcome(ask(operator, {}, guarded))]).toEqual(Array(2).fill('403 tenant_suspended'));
  const preflight = await guarded.anonymous.request('OPTIONS', '/api/note', undefined, { origin: shared.controlUrl });
  expect([preflight.status, preflight.headers['access-control-allow-origin']]).toEqual([204, shared.controlUrl]);
});

test("the runtime admits the console's origin without credentials, and no other that the tenant has not listed", async () => {
  const cors = async (method: string, origin: string) => {
    const { headers } = await tenant.anonymous.request(method, '/api/note', undefined, { origin });
    return Object.fromEntries(Object.entries(headers).filter(([name]) => name.startsWith('access-control')));
  };
  for (const origin of [shared.controlUrl, shared.controlUrl.replace('127.0.0.1', 'localhost')]) {
    expect(await cors('GET', origin)).toEqual({
      'access-control-allow-origin': origin,
      'access-control-expose-headers': expect.stringMatching(/etag.*x-request-id.*content-disposition/),
    });
  }
  for (const origin of [
    shared.runtimeUrl,
    `${shared.controlUrl}0`,
    shared.controlUrl.replace('http', 'https'),
    'null',
  ]) {
    expect([await cors('GET', origin), await cors('OPTIONS', origin)]).toEqual([{}, {}]);
  }
});

import { zipOf } from '../../../libs/transfer/files.fixture.ts';
import { createTenant, onTier, operator, signUp, succeeded, type Client } from '../../support/index.ts';
import { addMember } from './member.fixture.ts';
import { runtimeRoutes } from './runtime-routes.fixture.ts';

// What a route must answer follows from its method and path, never from the access that it declares. A new route is
// held to the strictest rule that fits it, and opening one takes a line here.

/** These look at no bearer token, or take their proof in the body. */
const PUBLIC = [
  /^GET \/(openapi\.json|docs|docs\/[\w.-]+)$/,
  /^GET \/auth\/(methods|jwks\.json|providers\/:name\/(start|callback))$/,
  /^POST \/auth\/(register|login|refresh|logout|totp\/verify|providers\/exchange|magic-link|magic-link\/verify)$/,
  /^POST \/auth\/(password\/(forgot|reset)|email\/(verify|send-verification))$/,
  /^PUT \/files\/uploads\/:id$/,
];
/** Only these leave an anonymous caller to the schema's policies. */
const BY_POLICY = /^\/(api|aggregate|history|restore|files|permissions|batch|import|export|rpc)(\/|$)|^\/(events|mcp)$/;

/** The only ones that are not a GET and yet serve a read-only data token. */
const READ_BY_POST = /^\/(files\/:id\/links|events\/tickets|mcp|export\/.*)$/;

const SCHEMA = `
model Note {
  id      Int    @id
  text    String
  ownerId String @default(auth().id)
  scan    File?
  links   Note[] @relation("links")
  linked  Note[] @relation("links")
  @@allow("all", ownerId == auth().id)
  @@soft_delete
}
mutation procedure forget { @@allow(true) }`;
const FUNCTIONS = 'export const forget = ({ db }) => db.note.delete(1);';
const PARAMETERS = { model: 'note', id: '1', relation: 'links', relatedId: '2', procedure: 'forget' };

/** Bodies are validated before the kind of token is judged. */
const CREDENTIAL_BODIES = {
  '/auth/keys': { name: 'key', scopes: ['*'] },
  '/auth/password/change': { password: 'another long password' },
  '/auth/email/change': { email: 'new@example.com' },
  '/auth/totp/confirm': { code: '000000' },
  '/auth/totp/recovery-codes': { code: '000000' },
  '/auth/totp/disable': { code: '000000' },
  '/auth/providers/unlink': { provider: 'github' },
  '/auth/providers/relink': { provider: 'github' },
};

const [routes, account, viewer] = await Promise.all([runtimeRoutes(), signUp(), signUp()]);
const [tenant, empty] = await Promise.all([1, 2].map(() => createTenant({ owner: account })));
await Promise.all([tenant, empty].map((each) => succeeded(each.deploy(SCHEMA, { functions: FUNCTIONS }))));
await Promise.all([tenant, empty].map((each) => onTier(each, {})));
await addMember(tenant, viewer, 'viewer');
// An account's tier has a rate limit, which these requests would reach.
for (const { slug } of [tenant, empty]) await succeeded(operator.patch(`/tenants/${slug}`, { tier: 'unlimited' }));
for (const { admin } of [tenant, empty]) await succeeded(admin.patch('/settings', { mcp: { enabled: true } }));

// Both tenants have the same two users, with the same ids. Only the first tenant has notes.
const [owner, neighbour, namesake, emptyNeighbour] = await Promise.all(
  [tenant, empty].flatMap((each) => ['ann', 'bo'].map((id) => each.user({ id }))),
);
const keyOf = async (user: Client, scopes: string[]) =>
  user.as((await succeeded(user.post('/auth/keys', { name: 'key', scopes }))).key);
const [readingKey, widestKey, namesakeKey] = await Promise.all([
  keyOf(owner, ['*.read']),
  keyOf(owner, ['*']),
  keyOf(namesake, ['*']),
]);
const dataToken = async (member: Client, { slug }, body = {}) =>
  (await succeeded(member.post(`/tenants/${slug}/data-tokens`, body))).token;
const READ_ONLY = {
  "a viewer's data token": await dataToken(viewer, tenant),
  "a data token that views as the notes' owner": await dataToken(account, tenant, { asUser: owner.id }),
};
const writingToken = await dataToken(account, tenant);
const FOREIGN = {
  "the owner's data token for another tenant": await dataToken(account, empty),
  "another tenant's service key": empty.key,
  "another tenant's user with the same id": namesake.token,
  "that user's API key": namesakeKey.token,
  "the owner's account": account.token,
  "a viewer's account": viewer.token,
  'the operator token': operator.token,
};

const files = { attached: '', waiting: '' };

async function seed() {
  await succeeded(tenant.service.delete('/api/note?id__gt=0&purge=true'));
  await succeeded(
    owner.post(
      '/api/note',
      [1, 2, 3].map((id) => ({ id, text: 'private' })),
    ),
  );
  await succeeded(owner.put('/api/note/1/links/2'));
  await succeeded(owner.delete('/api/note/3'));
}

async function seedFiles() {
  for (const kind of Object.keys(files))
    files[kind] = (await succeeded(owner.post('/files?folder=a&tags=b', 'private'))).id;
  await succeeded(owner.patch('/api/note/1', { scan: files.attached }));
}

/** What an outsider uploads is their own, and differs only by its id and its times. */
async function sendToFiles(client: Client, { method, path }) {
  const id = method === 'DELETE' || path.includes('uploads') ? files.waiting : files.attached;
  const body = method === 'GET' || method === 'DELETE' ? undefined : path === '/files/uploads' ? { size: 1 } : {};
  const { status, text } = await client.request(method, path.replace(':id', id || 'missing'), body);
  return { status, text: text.replace(/"(id|url|requestId|createdAt|expiresAt)":"[^"]*"/g, '') };
}

/** A request that the notes' owner could make. */
async function send(client: Client, { method, path }) {
  if (path === '/events') return openStream(client);
  if (path === '/mcp') return callTool(client);
  if (path.startsWith('/files')) return sendToFiles(client, { method, path });
  const values = { ...PARAMETERS, ...(path.startsWith('/restore') && { id: '3' }) };
  const filter = path === '/api/:model' && method !== 'POST' ? '?id__gt=0' : '';
  let body: object | undefined = method === 'POST' ? { id: 9, text: 'new', ownerId: owner.id } : { text: 'changed' };
  if (path === '/batch') body = { operations: [{ method: 'DELETE', path: '/api/note/1' }] };
  if (path === '/import') body = await zipOf({ 'note.json': JSON.stringify(body) });
  if (path === '/import/:model/:relation') body = { noteId: 2, linksId: 1 };
  if (method === 'GET' || method === 'DELETE' || /^\/(auth|restore|rpc)|:relatedId/.test(path)) body = undefined;
  const filled = path.replaceAll(/:(\w+)/g, (_, name) => values[name] ?? 'missing');
  const { status, text, headers } = await client.request(method, filled + filter, body);
  const unique = /^\/(events\/tickets|export)/.test(path) ? /"(ticket|url|expiresAt)":"[^"]*"/g : /^$/;
  return { status, etag: headers.etag, text: text.replace(headers['x-request-id'] as string, '').replace(unique, '') };
}

async function callTool(client: Client) {
  const message = {
    jsonrpc: '2.0',
    id: 1,
    method: 'tools/call',
    params: { name: 'delete_Note', arguments: { id: 1 } },
  };
  const { status, text, headers } = await client.post('/mcp', message, {
    accept: 'application/json, text/event-stream',
  });
  return { status, text: text.replace(headers['x-request-id'] as string, '') };
}

/** A stream has no end to wait for. What it shows to whom is tested with the events. */
async function openStream({ url, token }: Client) {
  const { status, body } = await fetch(`${url}/events`, { headers: token ? { authorization: `Bearer ${token}` } : {} });
  await body?.cancel();
  return { status };
}

const changes = async () =>
  await tenant.sql(`SELECT count(*) FROM ${tenant.namespace}._terrace_audit WHERE model IN ('Note', 'terrace.file')`);
const isPublic = ({ method, path }) => PUBLIC.some((pattern) => pattern.test(`${method} ${path}`));
const guarded = routes.filter((route) => !isPublic(route));

test('every exception names a route', () => {
  const names = routes.map(({ method, path }) => `${method} ${path}`);
  expect(PUBLIC.filter((pattern) => !names.some((name) => pattern.test(name)))).toEqual([]);
});

test.each(routes.filter(isPublic))('$method $path is no more open to a foreign token than to none', async (route) => {
  const { status } = await send(tenant.anonymous, route);
  expect(status).toBeLessThan(500);
  for (const token of Object.values(FOREIGN)) {
    expect([status, 401]).toContain((await send(tenant.anonymous.as(token), route)).status);
  }
});

test.each(routes.filter((route) => isPublic(route) && route.method !== 'GET'))(
  '$method $path refuses a read-only data token',
  async (route) => {
    for (const token of Object.values(READ_ONLY))
      expect((await send(tenant.anonymous.as(token), route)).status).toBe(403);
  },
);

test.each(guarded)("$method $path takes no credential but the tenant's own", async (route) => {
  for (const [caller, token] of Object.entries(FOREIGN)) {
    expect([caller, (await send(tenant.anonymous.as(token), route)).status]).toEqual([caller, 401]);
  }
  if (!BY_POLICY.test(route.path)) expect((await send(tenant.anonymous, route)).status).toBe(401);
});

test.each(guarded.filter(({ path }) => !path.startsWith('/auth')))(
  '$method $path answers outsiders as if there were no notes, and lets them change none',
  async (route) => {
    await seed();
    if (route.path.startsWith('/files')) await seedFiles();
    const before = await changes();
    expect(await send(tenant.anonymous, route)).toEqual(await send(empty.anonymous, route));
    expect(await send(neighbour, route)).toEqual(await send(emptyNeighbour, route));
    await send(readingKey, route);
    const writes = route.method !== 'GET' && !READ_BY_POST.test(route.path);
    for (const [caller, token] of Object.entries(READ_ONLY)) {
      const { status } = await send(tenant.anonymous.as(token), route);
      expect([caller, status < 300 ? 'served' : status]).toEqual([caller, writes ? 403 : 'served']);
    }
    expect(await changes()).toEqual(before);

    // The refusals count only if the request was a good one.
    if (!BY_POLICY.test(route.path)) return;
    expect((await send(owner, route)).status).toBeLessThan(300);
  },
);

test.each(guarded.filter(({ path }) => path.startsWith('/auth') && path !== '/auth/me'))(
  '$method $path is not for an API key, a service key or a data token',
  async (route) => {
    for (const key of [widestKey, tenant.service, tenant.anonymous.as(writingToken)]) {
      const body = CREDENTIAL_BODIES[route.path];
      const { status } = await key.request(
        route.method,
        route.path.replace(/:\w+/, 'missing'),
        route.method === 'POST' ? body : undefined,
      );
      expect(status).toBe(403);
    }
  },
);

import { routeTable, successStatus, type EndpointSpec } from '#control-plane';
import { createTenant, eventually, NO_ID, operator, signUp, succeeded, uniqueName } from '../../support/index.ts';
import type { Client } from '../../support/index.ts';
import { addMember } from './member.fixture.ts';

// What a route must answer follows from its method and path, never from the access that it declares. A new route is
// held to the strictest rule that fits it, and opening one takes a line here.

const PUBLIC = [
  'GET /openapi.json',
  'GET /domains/served',
  'GET /install',
  'GET /templates',
  'GET /session',
  'POST /session',
  'DELETE /session',
  'POST /session/totp',
  'POST /session/signup',
  'POST /session/operator',
  'POST /signup',
  'POST /login',
  'POST /refresh',
  'POST /account/totp/verify',
  'POST /account/password/forgot',
  'POST /account/password/reset',
  'POST /account/email/send-verification',
  'POST /account/email/verify',
];
/** Outside these, a route is the operator's. */
const OF_THE_CALLER = /^\/(tenants|account|logout|fleets|operations|activity|check|format)(\/|$)/;
const READ_BY_POST = [
  'POST /check',
  'POST /format',
  'POST /tenants/:slug/audit/verify',
  'POST /tenants/:slug/explain',
  'POST /tenants/:slug/data-tokens',
];
const KEPT_FROM_VIEWERS = [
  'GET /tenants/:slug/artifacts/:id/export',
  'GET /tenants/:slug/backups/:id/download',
  'POST /tenants/:slug/explain',
  'GET /tenants/:slug/function-logs',
  'GET /tenants/:slug/jobs/:id',
  'GET /tenants/:slug/jobs/:id/logs',
  'GET /tenants/:slug/webhooks',
  'GET /tenants/:slug/webhooks/:id',
  'GET /tenants/:slug/webhooks/:id/deliveries',
  'GET /tenants/:slug/webhooks/:id/deliveries/:deliveryId',
];
const FOR_OWNERS = /^(DELETE \/tenants\/:slug|POST \/tenants\/:slug\/(suspend|resume|restore))$/;

const SOURCE = 'model Note {\n  id Int @id\n}';

const [owner, stranger, viewer] = await Promise.all([signUp(), signUp(), signUp()]);
const [tenant, other] = await Promise.all([createTenant({ owner, schema: SOURCE }), createTenant({ owner: stranger })]);
await addMember(tenant, viewer, 'viewer');
const yearly = { source: `${SOURCE}\njob tidy { @@cron("0 0 1 1 *") }`, functions: 'export function tidy() {}' };
await succeeded(tenant.admin.post('/deployments?wait=true', yearly));
await eventually(async () => (await tenant.admin.get('/schedules')).body.items.length > 0);
const user = await tenant.user();
const fleet = uniqueName();
await succeeded(owner.post('/fleets', { name: fleet }));
await succeeded(tenant.admin.post('/domains', { domain: `${uniqueName()}.test` }));
await succeeded(tenant.admin.post('/backups?wait=true', {}));
await succeeded(tenant.admin.post('/secrets', { name: 'KEY', value: 'value' }));
await succeeded(tenant.admin.post('/roles', { name: 'auditor' }));
await succeeded(tenant.admin.post('/grants', { userId: user.id, role: 'auditor', scope: '1' }));
await succeeded(tenant.admin.post('/members', { email: `${uniqueName()}@example.com`, role: 'viewer' }));
const { token: readOnly } = await succeeded(owner.post('/account/tokens', { name: 'reader', scopes: ['read'] }));

const nameOf = ({ method, path }: EndpointSpec) => `${method} ${path}`;
const reads = (spec: EndpointSpec) => spec.method === 'GET' || READ_BY_POST.includes(nameOf(spec));
const isOfTenant = ({ path }: EndpointSpec) => path.startsWith('/tenants/:slug');

/** Each parameter names the first thing that the owner finds in the list above it, so that there is something to lose. */
async function pathOf({ path }: EndpointSpec) {
  let filled = '';
  for (const segment of path.split('/').slice(1)) {
    let value: string | undefined = segment === ':slug' || segment === ':tenant' ? tenant.slug : segment;
    if (value.startsWith(':')) {
      const items = (await owner.get(filled)).body.items ?? [];
      value = items[0]?.[value.slice(1)] ?? (value === ':name' ? 'missing' : NO_ID);
    }
    filled += `/${value}`;
  }
  return filled;
}

function send(client: Client, spec: EndpointSpec, path: string) {
  const takesSource = spec.body && 'shape' in spec.body && 'source' in (spec.body.shape as object);
  return client.request(spec.method, path, takesSource ? { source: SOURCE } : spec.body && {});
}

const guarded = routeTable()
  .filter((spec) => !PUBLIC.includes(nameOf(spec)))
  // A logout ends the sessions that the other cases use.
  .toSorted((a, b) => Number(a.path === '/logout') - Number(b.path === '/logout'));

test('every exception names a route', () => {
  expect(routeTable().map(nameOf)).toEqual(expect.arrayContaining([...PUBLIC, ...READ_BY_POST, ...KEPT_FROM_VIEWERS]));
});

test.each(guarded.filter(isOfTenant))('$method $path is for members, by their role', async (spec) => {
  const path = await pathOf(spec);
  const code = async (client: Client) => (await send(client, spec, path)).body?.code;
  const outsiders = [operator.as(undefined), operator.as(user.token), stranger, operator.as(other.key)];
  expect(await Promise.all(outsiders.map(code))).toEqual([
    'unauthenticated',
    'invalid_token',
    'tenant_not_found',
    'tenant_not_found',
  ]);

  const { status, text } = await send(viewer, spec, path);
  const isForViewers = reads(spec) && !KEPT_FROM_VIEWERS.includes(nameOf(spec));
  expect(isForViewers ? [successStatus(spec), ...(path.includes(NO_ID) ? [404] : [])] : [403]).toContain(status);
  for (const secret of [tenant.key, user.password, user.refreshToken, '$argon2']) expect(text).not.toContain(secret);

  if (!reads(spec)) expect(await code(operator.as(readOnly))).toBe('forbidden');
  if (FOR_OWNERS.test(nameOf(spec))) expect(await code(operator.as(tenant.key))).toBe('forbidden');
});

test.each(guarded.filter((spec) => isOfTenant(spec) && /:(id|name|domain)/.test(spec.path)))(
  "$method $path does not reach a tenant's things through another tenant",
  async (spec) => {
    const path = (await pathOf(spec)).replace(tenant.slug, other.slug);
    const { status, body } = await send(stranger, spec, path);
    // Overrides can be kept for any id, since an external provider's users have no row.
    if (spec.path.endsWith('/overrides') && status === 200) expect(body).toMatchObject({ allow: [], deny: [] });
    else expect([404, 422]).toContain(status);
  },
);

test.each(guarded.filter((spec) => !isOfTenant(spec)))("$method $path gives nobody what is another's", async (spec) => {
  const path = await pathOf(spec);
  for (const token of [undefined, 'tsk_unknown', user.token]) {
    expect((await send(operator.as(token), spec, path)).status).toBe(401);
  }
  if (!reads(spec)) expect((await send(operator.as(readOnly), spec, path)).status).toBe(403);

  // A viewer may see the tenant and its operations, and may leave it.
  const isViewersOwn = /^\/(tenants|operations|account\/memberships)/.test(spec.path);
  for (const outsider of [operator.as(other.key), stranger, ...(isViewersOwn ? [] : [viewer])]) {
    const { status, text } = await send(outsider, spec, path);
    if (!OF_THE_CALLER.test(spec.path)) expect(status).toBe(403);
    else if (spec.path.includes(':')) expect([403, 404]).toContain(status);
    else {
      expect(status).toBeLessThan(500);
      for (const name of [tenant.slug, tenant.id, fleet, owner.email]) expect(text).not.toContain(name);
    }
  }
});

import { Validator } from '@seriousme/openapi-schema-validator';
import { onTier, succeeded } from '../../support/index.ts';
import { logOf, tenantWith } from './functions.fixture.ts';

const SCHEMA = `
enum Size {
  S
  M @map("medium")
}
type Item {
  sku      String @trim
  quantity Int    @range(min: 1) @default(1)
}
model Order {
  id      Int    @id @default(autoincrement())
  ownerId String @default(auth().id)
  code    String @unique
  @@allow("all", ownerId == auth().id)
}
procedure echo(items: Item[] @length(min: 1), size: Size @default(S), note: String?, at: DateTime?): Json { @@allow(true) }
procedure exact(big: BigInt, money: Decimal, json: Json): Json { @@allow(true) }
procedure double(big: BigInt): BigInt { @@allow(true) }
procedure whoami: Json? { @@allow(true) }
procedure internal
procedure discount(percent: Int, size: Size?, codes: String[]): Boolean {
  @@allow(auth() != null && percent <= 10)
  @@allow(hasRole("manager") || size == M || "VIP" in codes)
  @@deny(percent > 50)
}
/// Places it.
mutation procedure place(code: String): Order {
  @@allow(auth() != null && !exists(Order, code == this.code))
}
procedure refuse(status: Int) { @@allow(true) }
procedure crash { @@allow(true) }
mutation procedure mistyped(value: Json): Order[] { @@allow(true) }`;

const FUNCTIONS = `import type { Context } from './types.ts';
export const echo = (_ctx: Context, args: unknown) => args;
export const exact = echo;
export const double = (_ctx: Context, { big }: { big: string }) => BigInt(big) * 2n;
export const whoami = ({ auth }: Context) => auth;
export const internal = () => 'dropped';
export const discount = () => true;
export async function place({ db, log }: Context, { code }: { code: string }) {
  log.info('placing', { code });
  return db.order.create({ code });
}
export function refuse(ctx: Context, { status }: { status: number }) {
  ctx.fail(status, 'Out of stock.', { reason: 'sold_out', field: 'sku', retryAfterSeconds: 7 });
}
function inner(order: { total: { net: number } } | null): number { throw new RangeError('row 42 is secret'); }
export function crash() {
  return inner(null) + 1;
}
export async function mistyped({ serviceDb }: Context, { value }: { value: unknown }) {
  await serviceDb.order.create({ code: 'mistyped', ownerId: 'x' });
  return value;
}`;

const tenant = await tenantWith(SCHEMA, FUNCTIONS);
const { anonymous, service } = tenant;
const [ann, manager] = await Promise.all([tenant.user(), tenant.user({ roles: ['manager'] })]);
const count = async (code) => (await service.get(`/api/order?code=${code}`)).body.items.length;

test('arguments arrive validated, transformed and with their defaults', async () => {
  const { body } = await anonymous.post('/rpc/echo', { items: [{ sku: ' a ' }], at: '2026-03-01T12:00:00+02:00' });
  expect(body).toEqual({
    result: { items: [{ sku: 'a', quantity: 1 }], size: 'S', note: null, at: expect.stringMatching(/T10:00:00/) },
  });
});

test('every bad argument is listed', async () => {
  const { status, body } = await anonymous.post('/rpc/echo', { items: [{ quantity: 0 }], size: 'XL', notes: '' });
  expect(status).toBe(422);
  expect(body.errors.map(({ field }) => field)).toEqual(['notes', 'items[0].sku', 'items[0].quantity', 'size']);
  expect(body.errors[0].message).toContain('Did you mean "note"?');
});

test.each([
  ['/rpc/echo', undefined, 422],
  ['/rpc/echo', '[]', 422],
  ['/rpc/echo', '{', 400],
  ['/rpc/echo', '{"items":[{"sku":"\\u0000"}]}', 422],
  ['/rpc/echo', '{"__proto__":{},"items":[{"sku":"a"}]}', 422],
  ['/rpc/whoami?limit=1', undefined, 400],
  ['/rpc/ecko', {}, 404],
  ['/rpc/constructor', {}, 404],
])('%s with %j is a %d', async (path, body, status) => {
  expect((await anonymous.post(path, body)).status).toBe(status);
});

test('long numbers keep every digit, there and back', async () => {
  const [big, money] = ['9007199254740993', '0.123456789012345678901234567891'];
  const { text } = await anonymous.post('/rpc/exact', `{"big":${big},"money":${money},"json":[${big},${money},1.5]}`);
  expect(text).toBe(`{"result":{"big":"${big}","money":"${money}","json":[${big},${money},1.5]}}`);
  expect((await anonymous.post('/rpc/double', { big })).body).toEqual({ result: '18014398509481986' });
});

test('the code knows who calls', async () => {
  const whoami = async (client) => (await client.post('/rpc/whoami')).body.result;
  expect(await whoami(anonymous)).toBeNull();
  expect(await whoami(manager)).toMatchObject({ kind: 'user', id: manager.id, roles: ['manager'] });
  expect(await whoami(service)).toMatchObject({ kind: 'service' });
});

test('nothing is allowed unless a rule allows it, and a service key passes', async () => {
  expect((await manager.post('/rpc/internal')).body).toMatchObject({ status: 403, code: 'forbidden' });
  expect((await service.post('/rpc/internal')).body).toEqual({ result: null });
});

test('rules see the caller and the arguments', async () => {
  const cases = [
    [anonymous, { percent: 5 }, 403],
    [ann, { percent: 5 }, 200],
    [ann, { percent: 20 }, 403],
    [ann, { percent: 20, size: 'M' }, 200],
    [anonymous, { percent: 20, codes: ['x', 'VIP'] }, 200],
    [manager, { percent: 20 }, 200],
    [manager, { percent: 60 }, 403],
    [service, { percent: 60 }, 200],
  ] as const;
  const statuses = await Promise.all(cases.map(async ([who, args]) => (await who.post('/rpc/discount', args)).status));
  expect(statuses).toEqual(cases.map(([, , status]) => status));
});

test('an API key needs a scope for the procedure', async () => {
  const statusWith = async (scopes) => {
    const { key } = await succeeded(ann.post('/auth/keys', { name: 'key', scopes }));
    return (await ann.as(key).post('/rpc/whoami')).status;
  };
  expect(await statusWith(['*.read', 'rpc.echo'])).toBe(403);
  expect(await statusWith(['rpc.whoami'])).toBe(200);
});

test('a key makes a mutation happen once, even when the first call has closed the rule', async () => {
  const place = (code) => ann.post('/rpc/place', { code }, { 'idempotency-key': 'k1' });
  const [first, second] = await Promise.all([place('once'), place('once')]);
  const third = await place('once');
  expect(first.body).toEqual({ result: { id: expect.any(Number), ownerId: ann.id, code: 'once' } });
  expect([second.body, third.body]).toEqual([first.body, first.body]);
  expect(third.headers['idempotent-replayed']).toBe('true');
  expect(await count('once')).toBe(1);
  expect((await place('other')).body.code).toBe('idempotency_key_reused');
  expect((await ann.post('/rpc/place', { code: 'once' })).status).toBe(403);
  expect(await logOf(tenant, 'procedure=place')).toMatchObject([
    { failed: false, lines: [{ level: 'info', message: 'placing {"code":"once"}' }] },
  ]);
});

test('the code can refuse with a status of its choice', async () => {
  expect((await anonymous.post('/rpc/refuse', { status: 409 })).body).toMatchObject({
    status: 409,
    code: 'conflict',
    detail: 'Out of stock.',
    reason: 'sold_out',
    errors: [{ field: 'sku', code: 'sold_out' }],
  });
  expect((await anonymous.post('/rpc/refuse', { status: 429 })).headers['retry-after']).toBe('7');
  const { body } = await service.post('/rpc/refuse', { status: 500 });
  expect(body).toMatchObject({ code: 'function_failed', detail: expect.stringContaining('fail() takes one of') });
});

test('a crash points at the source, and only a service key and the log have its message', async () => {
  const line = 15;
  const column = FUNCTIONS.split('\n')[line - 1]!.indexOf("('row") + 1;
  const open = await anonymous.post('/rpc/crash');
  expect(open.body).toMatchObject({ status: 422, code: 'function_failed', errors: [{ line, column }] });
  expect(open.text).not.toContain('secret');
  expect((await service.post('/rpc/crash')).body.detail).toContain('RangeError: row 42 is secret');
  const [{ failed, lines }] = await logOf(tenant, `requestId=${open.body.requestId}`);
  expect(failed).toBe(true);
  expect(lines[0].message).toMatch(/^RangeError: row 42 is secret\n {2}at inner, line 15.*\n {2}at crash, line 17/);
});

test.each([
  [{ id: 1 }, 'Expected an array'],
  [[1], 'result[0]: Expected a Order'],
  [[{ pin: 1 }], 'no field "pin"'],
])('the result %j is not what was declared, and rolls back', async (value, cause) => {
  const { body } = await service.post('/rpc/mistyped', { value });
  expect(body).toMatchObject({ code: 'function_failed', detail: expect.stringContaining(cause) });
  expect(await count('mistyped')).toBe(0);
});

test('OpenAPI describes each procedure', async () => {
  const { body: document } = await anonymous.get('/openapi.json');
  expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
  expect(document.paths['/rpc/place'].post).toMatchObject({
    description: 'Places it.',
    parameters: [{ $ref: '#/components/parameters/idempotencyKey' }],
    requestBody: { content: { 'application/json': { schema: { required: ['code'] } } } },
    responses: {
      200: { content: { 'application/json': { schema: { properties: { result: { $ref: expect.any(String) } } } } } },
    },
  });
});

test('a tier can withhold procedures', async () => {
  await onTier(tenant, { features: { functions: false } });
  expect((await service.post('/rpc/whoami')).body.code).toBe('feature_not_in_tier');
});

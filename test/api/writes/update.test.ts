import { createTenant, succeeded } from '../../support/index.ts';
import { ITEMS } from './items.fixture.ts';
import { refusal, times } from './writes.fixture.ts';

const tenant = await createTenant({ schema: ITEMS });
const { service } = tenant;
const user = await tenant.user();
const item = (fields = {}) => succeeded(user.post('/api/item', { name: 'Lamp', ...fields }));

describe('update', () => {
  test('PATCH changes what it names, and moves the version and the time on', async () => {
    const created = await item({ code: 'p1' });
    const patched = await succeeded(
      user.patch(`/api/item/${created.id}`, { id: created.id, size: 'LARGE', code: null }),
    );
    expect(patched).toEqual({ ...created, size: 'LARGE', code: null, revision: 2, updatedAt: expect.any(String) });
    expect(patched.updatedAt).not.toBe(created.updatedAt);
    expect(await refusal(user.patch(`/api/item/${created.id}`, { id: -1 }))).toEqual([
      422,
      'validation_failed',
      'id:read_only',
    ]);
    expect(await refusal(user.patch(`/api/item/${created.id}`, { revision: 9 }))).toEqual([
      422,
      'validation_failed',
      'revision:read_only',
    ]);
  });

  test('PUT takes a record as it was read', async () => {
    const { id } = await item({ data: { a: [1] }, bytes: 'AP8=', price: '1.50', ratio: 0.1, labels: ['x'] });
    const read = await succeeded(user.get(`/api/item/${id}?include=children,parent`));
    const { children: _children, parent: _parent, ...fields } = read;
    expect(await succeeded(user.put(`/api/item/${id}`, read))).toEqual({
      ...fields,
      revision: 2,
      updatedAt: expect.any(String),
    });
    expect(await refusal(user.put(`/api/item/${id}`, read))).toEqual([412, 'stale_version']);
  });

  test('PUT resets what it leaves out, but not what was made for the record', async () => {
    const created = await item({ note: 'mine', stock: 5, low: 1, labels: ['x'] });
    expect(await succeeded(user.put(`/api/item/${created.id}`, { name: 'New' }))).toEqual({
      ...created,
      name: 'New',
      note: 'none',
      stock: 0,
      low: null,
      labels: [],
      revision: 2,
      updatedAt: expect.any(String),
    });
    expect(await refusal(user.put(`/api/item/${created.id}`, {}))).toEqual([422, 'validation_failed', 'name:required']);
  });

  test.each([
    ['stock', 7, { increment: 3 }, 10],
    ['stock', 7, { decrement: 7 }, 0],
    ['stock', 7, { divide: 2 }, 3],
    ['price', '10.00', { multiply: '0.333' }, '3.33'],
    ['exact', '1', { divide: 4 }, '0.25'],
    ['big', '9223372036854775806', { increment: '1' }, '9223372036854775807'],
    ['ratio', 0.5, { multiply: 3 }, 1.5],
    ['ratio', 1e-300, { multiply: 1e-300 }, 0],
    ['low', null, { increment: 1 }, null],
  ])('%s %j with %j is %j', async (field, start, operation, result) => {
    const { id } = await item({ [field]: start });
    expect((await succeeded(user.patch(`/api/item/${id}`, { [field]: operation })))[field]).toBe(result);
  });

  test.each([
    ['stock', 7, { decrement: 8 }, 'range'],
    ['stock', 7, { divide: 0 }, 'invalid_value'],
    ['stock', 7, { increment: 1, multiply: 2 }, 'invalid_type'],
    ['stock', 7, { toString: 1 }, 'invalid_type'],
    ['low', 2_147_483_647, { increment: 1 }, 'out_of_range'],
    ['price', '9999.99', { increment: '0.005' }, 'out_of_range'],
    ['ratio', 1e300, { multiply: 1e300 }, 'out_of_range'],
  ])('%s %j with %j is refused', async (field, start, operation, code) => {
    const created = await item({ [field]: start });
    expect(await refusal(user.patch(`/api/item/${created.id}`, { [field]: operation }))).toEqual([
      422,
      'validation_failed',
      `${field}:${code}`,
    ]);
    expect(await succeeded(user.get(`/api/item/${created.id}`))).toEqual(created);
  });
});

describe('If-Match', () => {
  test.each([
    ['item', { name: 'Lamp' }, { stock: 1 }],
    ['counter', {}, { name: 'matched' }],
  ])('guards the writes of a %s', async (model, fields, change) => {
    const created = await service.post(`/api/${model}`, fields);
    const path = `/api/${model}/${created.body.id}`;
    const stale = { 'if-match': created.headers.etag };
    const patched = await service.patch(path, change, stale);
    expect(patched.status).toBe(200);
    for (const method of ['patch', 'put', 'delete'])
      expect((await service[method](path, fields, stale)).status).toBe(412);
    expect((await service.delete(path, undefined, { 'if-match': patched.headers.etag })).status).toBe(204);
    expect((await service.delete(path, undefined, { 'if-match': '*' })).status).toBe(404);
  });

  test('is refused where it would be ignored', async () => {
    expect(await refusal(service.delete('/api/counter?id=1', undefined, { 'if-match': '"1"' }))).toEqual([
      400,
      'malformed_request',
    ]);
  });
});

describe('by filter', () => {
  test('updates and deletes what matches', async () => {
    await succeeded(
      user.post(
        '/api/item',
        times(4, (stock) => ({ name: 'bulk', stock })),
      ),
    );
    expect(await succeeded(user.patch('/api/item?name=bulk&stock__gte=2', { stock: { multiply: 10 } }))).toEqual({
      count: 2,
    });
    expect(await refusal(user.patch('/api/item?name=bulk', { stock: { decrement: 2 } }))).toEqual([
      422,
      'validation_failed',
      'stock:range',
    ]);
    expect(await succeeded(user.delete('/api/item?where=name == "bulk" %26%26 stock < 1'))).toEqual({ count: 1 });
    expect((await succeeded(user.get('/api/item?name=bulk'))).items.map(({ stock }) => stock)).toEqual([1, 20, 30]);
  });

  test.each(['', '?', '?wait=true', '?where=', '?search=', '?limit=1', '?nmae=x', '?id='])(
    'is refused with %j',
    async (query) => {
      expect((await user.delete(`/api/item${query}`)).status).toBe(400);
      expect((await user.patch(`/api/item${query}`, { note: 'all' })).status).toBe(400);
    },
  );

  test('is bounded', async () => {
    await tenant.sql(
      `INSERT INTO "${tenant.namespace}"."Order" ("select", "from") SELECT 'many', n FROM generate_series(0, 50000) n`,
    );
    expect((await service.delete('/api/order?select=many')).body.limit).toEqual({ name: 'matchedRows', max: 50_000 });
    expect((await succeeded(service.get('/api/order?select=many&count=true'))).total).toBe(50_001);
  });
});

test('keywords work as names, and any text as part of a composite id', async () => {
  const key = { select: `a,b/ü%'`, from: '"' };
  const created = await service.post('/api/order', key);
  const id = Object.values(key).map(encodeURIComponent).join();
  expect(created.headers.location).toBe(`/t/${tenant.slug}/api/order/${id}`);
  expect(await succeeded(service.patch(`/api/order/${id}`, { where: { increment: 2 }, target: 't' }))).toEqual({
    ...key,
    where: 2,
    constructor: null,
    target: 't',
  });
  expect((await service.delete(`/api/order/${id}`)).status).toBe(204);
});
